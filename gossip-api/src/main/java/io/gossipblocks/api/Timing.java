package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import java.time.Duration;

/** The pace of a node's protocols. Give a cluster's nodes the same cycle. Immutable. */
public final class Timing {
  private static final Timing LAN =
      new Timing(Duration.ofSeconds(1), Duration.ofMillis(250), Duration.ofSeconds(10));

  private final Duration cycle;
  private final Duration roundTrip;
  private final Duration deadline;

  private Timing(Duration cycle, Duration roundTrip, Duration deadline) {
    this.cycle = Checks.period("cycle", cycle);
    this.roundTrip = Checks.period("roundTrip", roundTrip);
    this.deadline = Checks.period("deadline", deadline);
  }

  /** For one machine: a cycle of 100 ms, round trips within 50 ms, a deadline of 5 s. */
  public static Timing local() {
    return new Timing(Duration.ofMillis(100), Duration.ofMillis(50), Duration.ofSeconds(5));
  }

  /** The default: a cycle of 1 s, round trips within 250 ms, a deadline of 10 s. */
  public static Timing lan() {
    return LAN;
  }

  /** For several continents: a cycle of 3 s, round trips within 1 s, a deadline of 30 s. */
  public static Timing wan() {
    return new Timing(Duration.ofSeconds(3), Duration.ofSeconds(1), Duration.ofSeconds(30));
  }

  /** Returns the period at which protocols gossip. */
  public Duration cycle() {
    return cycle;
  }

  /** Returns a copy with this cycle, 1 ms to a day, and a round trip of at most half of it. */
  public Timing cycle(Duration cycle) {
    Duration half = Duration.ofMillis(Math.max(1, Checks.period("cycle", cycle).toMillis() / 2));
    return new Timing(cycle, roundTrip.compareTo(half) < 0 ? roundTrip : half, deadline);
  }

  /** Returns how long to wait for an answer where no round trip has been measured. */
  public Duration roundTrip() {
    return roundTrip;
  }

  /** Returns a copy with this round trip, 1 ms to a day. */
  public Timing roundTrip(Duration roundTrip) {
    return new Timing(cycle, roundTrip, deadline);
  }

  /** Returns how long an operation may take, unless its block is given a deadline of its own. */
  public Duration deadline() {
    return deadline;
  }

  /** Returns a copy with this deadline, 1 ms to a day. */
  public Timing deadline(Duration deadline) {
    return new Timing(cycle, roundTrip, deadline);
  }

  @Override
  public String toString() {
    return "Timing[cycle=" + cycle + ", roundTrip=" + roundTrip + ", deadline=" + deadline + "]";
  }
}
