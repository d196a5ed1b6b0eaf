package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;
import java.util.Arrays;

/** Events whose times differ in the low bits only, in the order of their scheduling. */
final class Bucket {
  private Event[] events = new Event[4];

  /** Each event's time above its place, so that sorting need not fetch the events. */
  private long[] keys = new long[events.length];

  private int size;

  void add(Event event) {
    if (size == events.length) {
      events = Arrays.copyOf(events, 4 * size);
      keys = Arrays.copyOf(keys, events.length);
    }
    keys[size] = (event.time() & Integer.MAX_VALUE) << Integer.SIZE | size;
    events[size++] = event;
  }

  /** Gives up the events, in the order of time. Ties keep their order. */
  Event[] drain() {
    Arrays.sort(keys, 0, size);
    Event[] sorted = new Event[size];
    for (int i = 0; i < size; i++) {
      sorted[i] = events[(int) keys[i]];
    }
    // A dead array in the old generation would keep its messages alive through young collections.
    Arrays.fill(events, 0, size, null);
    return sorted;
  }
}
