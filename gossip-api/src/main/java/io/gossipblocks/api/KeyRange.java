package io.gossipblocks.api;

/**
 * An arc of the ring, which may wrap around zero. If both ends are equal it is the whole ring.
 *
 * @param after the position before its first key
 * @param upTo its last key
 */
public record KeyRange(Key after, Key upTo) {
  /** Returns whether the key lies on this arc. */
  public boolean contains(Key key) {
    return Long.compareUnsigned(key.value() - after.value() - 1, upTo.value() - after.value() - 1)
        <= 0;
  }

  /** Returns its share of the ring, above 0 and at most 1. */
  public double share() {
    long last = upTo.value() - after.value() - 1;
    return ((last >>> 11) + 1) * 0x1p-53;
  }
}
