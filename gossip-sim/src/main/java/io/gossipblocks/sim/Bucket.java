package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;
import java.util.Arrays;

/** Events whose times differ in the low bits only, in the order of their scheduling. */
final class Bucket {
  static final int TIME_BITS = 20;

  private static final int DIGIT_BITS = TIME_BITS / 2;
  private static final int DIGITS = 1 << DIGIT_BITS;

  /** From so many events on, sorting by digits is quicker than comparing. */
  private static final int MANY = 128;

  private Event[] events = new Event[4];

  /** The low bits of their times, so that sorting need not fetch the events. */
  private int[] times = new int[events.length];

  private int size;

  void add(Event event) {
    if (size == events.length) {
      events = Arrays.copyOf(events, 4 * size);
      times = Arrays.copyOf(times, events.length);
    }
    times[size] = (int) event.time() & ((1 << TIME_BITS) - 1);
    events[size++] = event;
  }

  /** Gives up the events, in the order of time. Ties keep their order. */
  Event[] drain() {
    int[] order = new int[size];
    if (size < MANY) {
      for (int i = 0; i < size; i++) {
        order[i] = times[i] * MANY + i;
      }
      Arrays.sort(order);
      for (int i = 0; i < size; i++) {
        order[i] %= MANY;
      }
    } else {
      for (int i = 0; i < size; i++) {
        order[i] = i;
      }
      order = byDigit(byDigit(order, 0), DIGIT_BITS);
    }
    Event[] sorted = new Event[size];
    for (int i = 0; i < size; i++) {
      sorted[i] = events[order[i]];
    }
    // A dead array in the old generation would keep its messages alive through young collections.
    Arrays.fill(events, 0, size, null);
    return sorted;
  }

  /** One pass of a radix sort of the events' places. */
  private int[] byDigit(int[] places, int shift) {
    int[] starts = new int[DIGITS + 1];
    for (int i = 0; i < size; i++) {
      starts[(times[i] >> shift) % DIGITS + 1]++;
    }
    for (int digit = 1; digit < DIGITS; digit++) {
      starts[digit] += starts[digit - 1];
    }
    int[] sorted = new int[size];
    for (int place : places) {
      sorted[starts[(times[place] >> shift) % DIGITS]++] = place;
    }
    return sorted;
  }
}
