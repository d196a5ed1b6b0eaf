package io.gossipblocks.sim;

import io.gossipblocks.api.internal.Prefetcher;
import io.gossipblocks.runtime.internal.engine.Event;
import org.jspecify.annotations.Nullable;

/** The events of one bucket, given out in order. */
final class Batch {
  /** How many events are prefetched together. */
  static final int GROUP = 32;

  private final Prefetcher prefetcher = new Prefetcher();
  private Event[] events = {};
  private int next;
  private int prefetchesFrom;

  /** Whether there are more nodes than fit the cache. */
  boolean prefetches;

  void load(Event[] inOrder) {
    events = inOrder;
    next = 0;
    prefetchesFrom = 0;
  }

  /** Prefetches nothing for the next so many events, whose nodes other threads may be changing. */
  void leaveAlone(int count) {
    prefetchesFrom = next + count;
  }

  boolean isEmpty() {
    return next == events.length;
  }

  int size() {
    return events.length - next;
  }

  /** Returns the event that comes after so many others. */
  Event get(int index) {
    return events[next + index];
  }

  /** Replaces an event with another of the same time. */
  void set(int index, Event event) {
    events[next + index] = event;
  }

  /** Returns the earliest time, or the end of time if it is empty. */
  long nextTime() {
    return isEmpty() ? Long.MAX_VALUE : events[next].time();
  }

  @SuppressWarnings("NullAway") // Slots before the next are never read.
  Event poll() {
    if (prefetches && next >= prefetchesFrom) {
      prefetchesFrom = next + GROUP;
      prefetch();
    }
    Event event = events[next];
    events[next++] = null;
    return event;
  }

  /** Fetches the hosts of a group of events, of which the first comes after so many others. */
  void prefetchHosts(int index) {
    int end = Math.min(next + index + GROUP, events.length);
    for (int i = next + index; i < end; i++) {
      prefetcher.fetch(events[i]);
    }
    prefetcher.run();
    for (int i = next + index; i < end; i++) {
      if (events[i] instanceof SimNetwork.Arrival arrival) {
        prefetcher.fetch(arrival.to);
      }
    }
    prefetcher.run();
    for (int i = next + index; i < end; i++) {
      prefetcher.fetch(hostOf(events[i]));
    }
    prefetcher.run();
  }

  static @Nullable SimHost hostOf(Event event) {
    return event instanceof SimNetwork.Arrival arrival
        ? arrival.recipient()
        : (SimHost) event.host();
  }

  private void prefetch() {
    prefetchHosts(0);
    for (int i = 0; i < Math.min(GROUP, size()); i++) {
      prefetcher.follow(hostOf(get(i)), get(i));
    }
    prefetcher.run();
  }
}
