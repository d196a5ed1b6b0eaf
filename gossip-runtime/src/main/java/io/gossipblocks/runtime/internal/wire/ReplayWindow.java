package io.gossipblocks.runtime.internal.wire;

import java.util.Arrays;

/**
 * Admits each of a sender's counters once. A sender counts across all its peers, so the counters
 * that one peer sees are far apart; the window is therefore the highest seen, not a range of bits.
 */
final class ReplayWindow {
  /** By how many datagrams one may be overtaken. */
  static final int SIZE = 256;

  private long[] seen = new long[4];
  private int size;

  boolean admit(long counter) {
    int found = Arrays.binarySearch(seen, 0, size, counter);
    int at = -found - 1;
    if (found >= 0 || (size == SIZE && at == 0)) {
      return false;
    }
    if (size == SIZE) {
      System.arraycopy(seen, 1, seen, 0, at - 1);
      seen[at - 1] = counter;
    } else {
      if (size == seen.length) {
        seen = Arrays.copyOf(seen, 2 * size);
      }
      System.arraycopy(seen, at, seen, at + 1, size++ - at);
      seen[at] = counter;
    }
    return true;
  }

  long highest() {
    return size == 0 ? 0 : seen[size - 1];
  }
}
