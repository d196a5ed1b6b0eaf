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

  /** A suspension that is shorter than this is noticed once it adds up with others. */
  private static final long SHORTEST_SLEEP_MILLIS = 1000;

  private final ProtocolContext context;
  private long origin;
  private long last;

  /** How far the wall clock is known to be ahead of {@link #millis}. */
  private long lead;

  private boolean inDoubt;
  private Runnable onDoubt = () -> {};

  public HybridClock(ProtocolContext context) {
    this.context = context;
    this.origin = wall() - context.nanoTime() / 1_000_000;
  }

  /**
   * Returns the time of day at the start, plus the monotonic time since and the time suspended.
   * Lifetimes are counted on it, so they ignore a jump of the wall clock and still run while the
   * node is down.
   */
  public long millis() {
    return origin + context.nanoTime() / 1_000_000;
  }

  /** Tells a listener, on the spot, when the clock comes into doubt. */
  public void onDoubt(Runnable listener) {
    onDoubt = listener;
  }

  /** Returns whether the wall clock has jumped ahead, so that the host may have been suspended. */
  public boolean isInDoubt() {
    if (!inDoubt) {
      long leadNow = wall() - millis();
      lead = Math.min(lead, leadNow);
      inDoubt = leadNow - lead >= SHORTEST_SLEEP_MILLIS;
      if (inDoubt) {
        onDoubt.run();
      }
    }
    return inDoubt;
  }

  /**
   * Ends the doubt with the peers' word, as far as the jump bears it out, and returns that much.
   */
  public long slept(long millis) {
    long slept = Math.min(millis, wall() - millis() - lead);
    slept = slept < SHORTEST_SLEEP_MILLIS / 2 ? 0 : slept;
    origin += slept;
    lead = wall() - millis();
    inDoubt = false;
    return slept;
  }

  /** Returns a stamp that is below those of later writes, if the clocks agree. */
  public long stampNow() {
    return Math.max(last, wall() << COUNTER_BITS);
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
