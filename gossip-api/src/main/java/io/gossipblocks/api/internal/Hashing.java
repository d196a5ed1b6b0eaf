package io.gossipblocks.api.internal;

/** Quick hashes that are the same in every process and release. They resist no attacker. */
public final class Hashing {
  private Hashing() {}

  /** Scrambles 64 bits one to one, with the finaliser of SplitMix64. */
  public static long mix(long bits) {
    long z = (bits ^ bits >>> 30) * 0xbf58476d1ce4e5b9L;
    z = (z ^ z >>> 27) * 0x94d049bb133111ebL;
    return z ^ z >>> 31;
  }

  /** Undoes {@link #mix}. */
  public static long unmix(long mixed) {
    long z = (mixed ^ mixed >>> 31 ^ mixed >>> 62) * 0x319642b2d24d8ec3L;
    z = (z ^ z >>> 27 ^ z >>> 54) * 0x96de1b173f119089L;
    return z ^ z >>> 30 ^ z >>> 60;
  }

  /** Hashes a text: FNV-1a over its UTF-16 units, then {@link #mix}. */
  public static long of(String text) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
    }
    return mix(hash);
  }
}
