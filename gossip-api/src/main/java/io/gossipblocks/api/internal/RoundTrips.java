package io.gossipblocks.api.internal;

import io.gossipblocks.api.Timing;
import java.time.Duration;

/** Turns measured round trips into a timeout, as TCP does: their mean plus four deviations. */
public final class RoundTrips {
  private final Timing timing;
  private long mean = -1;
  private long deviation;

  /** Starts from the timing's expected round trip. */
  public RoundTrips(Timing timing) {
    this.timing = timing;
  }

  /** Takes in one measurement. */
  public void record(long nanos) {
    // An answer that waited out a pause says nothing about the network.
    long sample = Math.min(nanos, 8 * timing.roundTrip().toNanos());
    if (mean < 0) {
      mean = sample;
      deviation = sample / 2;
    } else {
      deviation += (Math.abs(sample - mean) - deviation) / 4;
      mean += (sample - mean) / 8;
    }
  }

  /**
   * Returns how long to wait for an answer. A fifth of the expected round trip is the floor, since
   * even on a quick network a peer stops for its garbage collector.
   */
  public Duration timeout() {
    if (mean < 0) {
      return timing.roundTrip();
    }
    long floor = timing.roundTrip().toNanos() / 5;
    return Duration.ofNanos(Math.max(floor, mean + Math.max(4 * deviation, mean / 2)));
  }
}
