package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;
import java.util.Arrays;
import java.util.List;

/** The events of one bucket, given out in order. */
final class Batch {
  private static final int GROUP = 32;

  private Event[] events = {};
  private int next;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the reads.
  private int sink;

  /** Starts on events whose times differ in the low bits only. Ties keep their order. */
  void load(List<Event> bucket) {
    long[] order = new long[bucket.size()];
    for (int i = 0; i < order.length; i++) {
      order[i] = (bucket.get(i).time() & Integer.MAX_VALUE) << Integer.SIZE | i;
    }
    Arrays.sort(order);
    events = new Event[order.length];
    for (int i = 0; i < order.length; i++) {
      events[i] = bucket.get((int) order[i]);
    }
    next = 0;
  }

  boolean isEmpty() {
    return next == events.length;
  }

  /** Returns the earliest time, or the end of time if it is empty. */
  long nextTime() {
    return isEmpty() ? Long.MAX_VALUE : events[next].time();
  }

  @SuppressWarnings("NullAway") // Slots before the next are never read.
  Event poll() {
    if (next % GROUP == 0 && events.length >= GROUP) {
      readAhead(Math.min(next + GROUP, events.length));
    }
    Event event = events[next];
    events[next++] = null;
    return event;
  }

  private void readAhead(int end) {
    int read = 0;
    for (int link = 0; link < ReadingAhead.LINKS; link++) {
      for (int i = next; i < end; i++) {
        read += events[i] instanceof ReadingAhead event ? event.readAhead(link) : 0;
      }
    }
    sink = read;
  }
}
