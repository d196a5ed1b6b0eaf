package io.gossipblocks.aggregation.internal.epoch;

import org.jspecify.annotations.Nullable;

/**
 * The sender's view of the epoch.
 *
 * @param age how long the epoch has run, in 256ths of the pace's cycle
 * @param isFounding whether it is the cluster's first, which newcomers may enter while it runs
 * @param lacksOutcome whether the sender wants the outcome of the epoch before
 * @param pace the longest that any node is known to want; null from release 0.1.0
 * @param isMixed whether a node of release 0.1.0 is known to be in the epoch
 * @param sitsOut whether the sender has no share in the epoch
 */
record Stamp(
    long epoch,
    int age,
    boolean isFounding,
    boolean lacksOutcome,
    @Nullable Pace pace,
    boolean isMixed,
    boolean sitsOut) {
  Stamp(
      long epoch,
      int age,
      boolean isFounding,
      boolean lacksOutcome,
      @Nullable Pace pace,
      boolean isMixed) {
    this(epoch, age, isFounding, lacksOutcome, pace, isMixed, false);
  }

  /** Makes a stamp of release 0.1.0. */
  Stamp(long epoch, int age, boolean isFounding, boolean lacksOutcome) {
    this(epoch, age, isFounding, lacksOutcome, null, true);
  }
}
