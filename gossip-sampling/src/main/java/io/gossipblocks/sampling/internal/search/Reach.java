package io.gossipblocks.sampling.internal.search;

/** How far searches go. */
public record Reach(int fanout, int floodHops, int walkers, int walkHops) {
  /** No query makes more hops than this. */
  public static final int MAX_HOPS = 4096;

  /** A walker reports back after this many hops, to learn whether it is still needed. */
  static final int LEG_HOPS = 4;
}
