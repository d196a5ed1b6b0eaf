package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;
import io.gossipblocks.runtime.internal.engine.EventHeap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The simulator's future. One heap of millions of events would miss the cache at every level, so
 * the next four seconds lie unsorted in a wheel of buckets, and only the present one is sorted.
 */
final class EventQueue {
  private static final int BUCKET_BITS = 20;
  private static final int BUCKETS = 4096;

  private final EventHeap present = new EventHeap();
  private final List<List<Event>> wheel = new ArrayList<>(BUCKETS);
  private final EventHeap distant = new EventHeap();
  private long presentBucket;
  private int inWheel;
  private long sequence;

  EventQueue() {
    for (int i = 0; i < BUCKETS; i++) {
      wheel.add(new ArrayList<>());
    }
  }

  void add(Event event, long time) {
    event.stamp(time, sequence++);
    long bucket = time >> BUCKET_BITS;
    if (bucket <= presentBucket) {
      present.add(event);
    } else if (bucket - presentBucket < BUCKETS) {
      wheel.get((int) (bucket % BUCKETS)).add(event);
      inWheel++;
    } else {
      distant.add(event);
    }
  }

  /** Removes and returns the earliest event, unless it is due after {@code limit}. */
  @Nullable Event poll(long limit) {
    long lastBucket = limit >> BUCKET_BITS;
    while (present.isEmpty() && presentBucket < lastBucket) {
      presentBucket =
          inWheel > 0 ? presentBucket + 1 : Math.min(lastBucket, distant.nextTime() >> BUCKET_BITS);
      sortPresentBucket();
    }
    return !present.isEmpty() && present.nextTime() <= limit ? present.poll() : null;
  }

  private void sortPresentBucket() {
    int slot = (int) (presentBucket % BUCKETS);
    if (!wheel.get(slot).isEmpty()) {
      // A new list, since most of the wheel is empty at any time and should hold no memory.
      List<Event> bucket = wheel.set(slot, new ArrayList<>());
      bucket.forEach(present::add);
      inWheel -= bucket.size();
    }
    while (!distant.isEmpty() && distant.nextTime() >> BUCKET_BITS <= presentBucket) {
      present.add(distant.poll());
    }
  }
}
