package io.gossipblocks.aggregation.internal.epoch;

/**
 * The sender's view of the epoch.
 *
 * @param age how long the epoch has run, in 256ths of a cycle
 * @param isFounding whether it is the cluster's first, which newcomers may enter while it runs
 * @param lacksOutcome whether the sender wants the outcome of the epoch before
 */
record Stamp(long epoch, int age, boolean isFounding, boolean lacksOutcome) {}
