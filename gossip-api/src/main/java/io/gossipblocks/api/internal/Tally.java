package io.gossipblocks.api.internal;

/** How many entries there are in a {@link Span}, and the sum of their fingerprints. */
public record Tally(int count, long digest) {}
