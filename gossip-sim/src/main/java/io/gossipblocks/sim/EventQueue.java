package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;
import io.gossipblocks.runtime.internal.engine.EventHeap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The simulator's future. One heap of millions of events would miss the cache at every level, so
 * the next four seconds lie unsorted in a wheel of buckets, and only the present one is sorted.
 */
final class EventQueue {
  private static final int BUCKETS = 4096;

  final Batch present = new Batch();
  private final Latecomers latecomers = new Latecomers();
  private final @Nullable Bucket[] wheel = new Bucket[BUCKETS];
  private final EventHeap distant = new EventHeap();
  private long presentBucket;
  private int bucketsInUse;
  private long sequence;

  long nextSequence() {
    return sequence;
  }

  void add(Event event, long time) {
    event.stamp(time, sequence++);
    long bucket = time >> Bucket.TIME_BITS;
    if (bucket <= presentBucket) {
      latecomers.add(event);
    } else if (bucket - presentBucket < BUCKETS) {
      inWheel(bucket).add(event);
    } else {
      distant.add(event);
    }
  }

  /**
   * Removes and returns the earliest event, unless it is due after {@code limit}. A lookahead first
   * runs what it can of the events up to the limit.
   */
  @Nullable Event poll(long limit, @Nullable Lookahead lookahead) {
    long lastBucket = limit >> Bucket.TIME_BITS;
    while (present.isEmpty() && latecomers.isEmpty() && presentBucket < lastBucket) {
      presentBucket =
          bucketsInUse > 0
              ? presentBucket + 1
              : Math.min(lastBucket, distant.nextTime() >> Bucket.TIME_BITS);
      loadPresentBucket();
    }
    if (lookahead != null) {
      lookahead.run(present, Math.min(limit, latecomers.nextTime()));
    }
    long time = Math.min(present.nextTime(), latecomers.nextTime());
    if (time > limit || time == Long.MAX_VALUE) {
      return null;
    }
    return time == present.nextTime() ? present.poll() : latecomers.poll();
  }

  private Bucket inWheel(long number) {
    int slot = (int) (number % BUCKETS);
    Bucket bucket = wheel[slot];
    if (bucket == null) {
      bucket = new Bucket();
      wheel[slot] = bucket;
      bucketsInUse++;
    }
    return bucket;
  }

  private void loadPresentBucket() {
    int slot = (int) (presentBucket % BUCKETS);
    Bucket due = wheel[slot];
    if (due != null) {
      wheel[slot] = null;
      bucketsInUse--;
    }
    if (isDistantDue()) {
      due = behindDistantEvents(due);
    }
    if (due != null) {
      present.load(due.drain());
    }
  }

  private boolean isDistantDue() {
    return !distant.isEmpty() && distant.nextTime() >> Bucket.TIME_BITS <= presentBucket;
  }

  /** They were scheduled before all that lie in the wheel. */
  private Bucket behindDistantEvents(@Nullable Bucket near) {
    Bucket all = new Bucket();
    while (isDistantDue()) {
      all.add(distant.poll());
    }
    if (near != null) {
      Arrays.stream(near.drain()).forEach(all::add);
    }
    return all;
  }
}
