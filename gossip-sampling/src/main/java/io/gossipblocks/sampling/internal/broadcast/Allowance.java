package io.gossipblocks.sampling.internal.broadcast;

/** A token bucket. It starts full, and can go into debt down to a floor. */
final class Allowance {
  /** Spares a sum of fractions its rounding. */
  private static final double SLACK = 1e-9;

  private final double capacity;
  private final double floor;
  private final double nanosPerToken;
  private double level;
  private long filledAt;

  Allowance(double capacity, double floor, double nanosPerToken) {
    this.capacity = capacity;
    this.floor = floor;
    this.nanosPerToken = nanosPerToken;
    this.level = capacity;
  }

  /** Returns the nanoseconds until there are so many tokens, if none is spent or overflows. */
  double waitFor(double tokens, long now) {
    fill(now);
    return Math.max(0, tokens - level - SLACK) * nanosPerToken;
  }

  void spend(double tokens, long now) {
    fill(now);
    level = Math.max(floor, level - tokens);
  }

  private void fill(long now) {
    level = Math.min(capacity, level + (now - filledAt) / nanosPerToken);
    filledAt = now;
  }
}
