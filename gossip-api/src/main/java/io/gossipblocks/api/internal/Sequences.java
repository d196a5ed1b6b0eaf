package io.gossipblocks.api.internal;

import io.gossipblocks.api.ProtocolContext;

/**
 * Starts the request ids and versions that peers remember. The installation is in their high bits,
 * so a block that is installed again goes on above all that it has used before.
 */
public final class Sequences {
  private static final int LOW_BITS = 36;

  private Sequences() {}

  /** Returns the first number of this installation, which is never negative. */
  public static long first(ProtocolContext context) {
    return ((long) context.installation() << LOW_BITS) & Long.MAX_VALUE;
  }

  /** Returns whether two numbers of one node come from one installation. */
  public static boolean areOfOneInstallation(long a, long b) {
    return a >>> LOW_BITS == b >>> LOW_BITS;
  }
}
