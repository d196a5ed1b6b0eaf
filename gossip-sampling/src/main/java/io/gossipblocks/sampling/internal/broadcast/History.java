package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.BoundedCache;
import java.time.Duration;

/**
 * The ids that have been seen, so that nothing is delivered twice. A payload's age leaves out its
 * time in transit, so on a slow network it circulates for much longer than the retention, and its
 * id must last longer still. That is cheap: 64 ids in sequence share a page, a bit each.
 */
final class History {
  private static final int USUAL_RETENTIONS = 100;
  private static final int LEAST_RETENTIONS = 3;

  private final BoundedCache<Id, Long> pages;
  private final Duration leastMemory;

  History(int maxPages, Duration retention) {
    this.pages = new BoundedCache<>(maxPages, retention.multipliedBy(USUAL_RETENTIONS));
    this.leastMemory = retention.multipliedBy(LEAST_RETENTIONS);
  }

  boolean holds(Id id, long now) {
    return (bits(pageOf(id), now) & bitOf(id)) != 0;
  }

  /** Returns whether any id can be added, for which old pages give way. */
  boolean makeRoom(long now) {
    return !pages.isFull(now) || pages.forgetOldestAt(leastMemory, now);
  }

  void add(Id id, long now) {
    Id page = pageOf(id);
    pages.put(page, bits(page, now) | bitOf(id), now);
  }

  void expire(long now) {
    pages.expire(now);
  }

  private long bits(Id page, long now) {
    Long bits = pages.get(page, now);
    return bits == null ? 0 : bits;
  }

  private static Id pageOf(Id id) {
    return new Id(id.origin(), id.incarnation(), id.sequence() / Long.SIZE);
  }

  private static long bitOf(Id id) {
    return 1L << (id.sequence() % Long.SIZE);
  }
}
