package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.ProtocolContext;
import java.time.Duration;

/**
 * Stamps writes with the wall clock's milliseconds above a 16-bit counter. Stamps only grow, and
 * pass those seen from other nodes, except that a clock far ahead does not drag this one along.
 */
public final class HybridClock {
  private static final int COUNTER_BITS = 16;
  private static final long LATEST_MILLIS = 1L << 46;
  private static final long FOLLOWED_MILLIS = Duration.ofMinutes(1).toMillis();
  private static final long CREDIBLE_MILLIS = Duration.ofDays(500 * 365).toMillis();

  private final ProtocolContext context;
  private final long origin;
  private long last;

  public HybridClock(ProtocolContext context) {
    this.context = context;
    this.origin = wall() - context.nanoTime() / 1_000_000;
  }

  /**
   * Returns the time of day at the start, plus the monotonic time since. Lifetimes are counted on
   * it, so they ignore a jump of the wall clock and still run while the node is down.
   */
  public long millis() {
    return origin + context.nanoTime() / 1_000_000;
  }

  /** Returns the version of a new write, which beats the given stamp too. */
  public Version nextAfter(long stamp) {
    last = Math.max(last + 1, wall() << COUNTER_BITS);
    return new Version(Math.max(last, stamp + 1), context.random().nextLong());
  }

  /**
   * Takes note of another node's stamp, and returns whether it is credible. The limit moves with
   * time, so every stamp that is let in can be beaten.
   */
  public boolean observe(long stamp) {
    long ahead = millisAhead(stamp);
    if (ahead <= FOLLOWED_MILLIS) {
      last = Math.max(last, stamp);
    }
    return ahead <= CREDIBLE_MILLIS;
  }

  public long millisAhead(long stamp) {
    return (stamp >> COUNTER_BITS) - wall();
  }

  private long wall() {
    return Math.max(0, Math.min(context.wallClockMillis(), LATEST_MILLIS));
  }
}
