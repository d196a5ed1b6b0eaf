package io.gossipblocks.aggregation.internal.mass;

import java.util.Arrays;

/**
 * Counting without an election. Each node draws a tag and leads an instance of its own, in which it
 * holds 1 and every other node 0, so that the mean is 1/N. Everybody keeps the instances with the
 * smallest tags, in ascending order.
 */
final class Tags {
  static final int KEPT = 8;

  /** Loses against every node's tag. */
  static final long NONE = Long.MAX_VALUE;

  private Tags() {}

  /** Returns the smallest tags of both: one of the two arrays, if that holds them. */
  static long[] merge(long[] mine, long[] theirs) {
    long[] kept = new long[KEPT];
    int size = 0;
    int i = 0;
    int j = 0;
    while (size < KEPT && (i < mine.length || j < theirs.length)) {
      boolean isMine = j == theirs.length || (i < mine.length && mine[i] <= theirs[j]);
      long tag = isMine ? mine[i++] : theirs[j++];
      kept[size++] = tag;
      if (j < theirs.length && theirs[j] == tag) {
        j++;
      }
    }
    if (i == size && size == mine.length) {
      return mine;
    }
    if (j == size && size == theirs.length) {
      return theirs;
    }
    return size == KEPT ? kept : Arrays.copyOf(kept, size);
  }

  /** Copies each kept instance's number to its new place. A missing one stays 0. */
  static void carry(long[] earlier, double[] from, long[] tags, double[] to) {
    int i = 0;
    for (int j = 0; j < tags.length; j++) {
      while (i < earlier.length && earlier[i] < tags[j]) {
        i++;
      }
      if (i < earlier.length && earlier[i] == tags[j]) {
        to[j] = from[i];
      }
    }
  }

  /** Returns the number of nodes by the median instance, or 0 if that has no weight. */
  static double size(int instances, double[] numbers) {
    if (instances == 0) {
      return 0;
    }
    double[] sorted = Arrays.copyOf(numbers, instances);
    Arrays.sort(sorted);
    double median = sorted[(instances - 1) / 2] / 2 + sorted[instances / 2] / 2;
    return median > 0 ? Math.max(1, Math.min(1 / median, 0x1p40)) : 0;
  }
}
