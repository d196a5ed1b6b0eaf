package io.gossipblocks.dht.internal.ring;

/** Lengths on a ring of 2^64 positions. They are unsigned, and clockwise means upwards. */
public final class Arcs {
  /** The longest arc: all of the ring but one position. */
  public static final long ALL = -1;

  private Arcs() {}

  /** Returns the length of the shorter way between two positions. */
  public static long between(long a, long b) {
    return a - b < 0 ? b - a : a - b;
  }

  public static boolean shorter(long a, long b) {
    return Long.compareUnsigned(a, b) < 0;
  }

  public static long min(long a, long b) {
    return shorter(a, b) ? a : b;
  }

  /** Returns an arc in the log view: minus the logarithm of its share of the half ring. */
  public static double depth(long arc) {
    return -StrictMath.log((arc < 0 ? arc + 0x1p64 : arc) / 0x1p63);
  }
}
