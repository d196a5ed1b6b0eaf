package io.gossipblocks.runtime.internal.engine;

import java.util.Arrays;
import java.util.function.Predicate;

/** A binary heap of events, earliest first, from which any event can be removed quickly. */
public final class EventHeap {
  // The times are copied beside the events, so that sifting reads one array.
  private long[] times = new long[16];
  private Event[] events = new Event[16];
  private int size;

  /** Returns whether it holds no event. */
  public boolean isEmpty() {
    return size == 0;
  }

  /** Returns the earliest time, or the end of time if it is empty. */
  public long nextTime() {
    return size == 0 ? Long.MAX_VALUE : times[0];
  }

  /** Adds a stamped event. */
  public void add(Event event) {
    if (size == events.length) {
      times = Arrays.copyOf(times, 2 * size);
      events = Arrays.copyOf(events, 2 * size);
    }
    siftUp(size++, event);
  }

  /** Removes and returns the earliest event, of which there must be one. */
  public Event poll() {
    Event first = events[0];
    remove(first);
    return first;
  }

  /** Removes an event if it is here. */
  @SuppressWarnings("NullAway") // Slots from size on are never read.
  public void remove(Event event) {
    int at = event.heapIndex;
    if (at < 0) {
      return;
    }
    event.heapIndex = -1;
    Event last = events[--size];
    events[size] = null;
    if (at < size) {
      siftUp(sinkHole(at), last);
    }
  }

  /** Removes the events that pass a test. */
  public void removeIf(Predicate<Event> test) {
    Arrays.stream(events, 0, size).filter(test).toList().forEach(this::remove);
  }

  /** Moves the earlier child into a hole until the hole is a leaf, and returns that. */
  private int sinkHole(int start) {
    int hole = start;
    for (int child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && isBefore(times[child + 1], events[child + 1], child)) {
        child++;
      }
      place(hole, times[child], events[child]);
      hole = child;
    }
    return hole;
  }

  private void siftUp(int start, Event event) {
    int hole = start;
    while (hole > 0 && isBefore(event.time, event, (hole - 1) / 2)) {
      int parent = (hole - 1) / 2;
      place(hole, times[parent], events[parent]);
      hole = parent;
    }
    place(hole, event.time, event);
  }

  private boolean isBefore(long time, Event event, int other) {
    return time != times[other] ? time < times[other] : event.sequence < events[other].sequence;
  }

  private void place(int at, long time, Event event) {
    times[at] = time;
    events[at] = event;
    event.heapIndex = at;
  }
}
