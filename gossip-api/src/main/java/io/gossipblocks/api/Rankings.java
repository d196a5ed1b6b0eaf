package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntBinaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToIntFunction;

/** The rankings that {@link RankingFunction} hands out. */
final class Rankings {
  /** An axis so long that no two ints are nearer the other way round. */
  static final long NO_WRAP = 1L << 33;

  private Rankings() {}

  static <P> int[] byDistance(
      P base, List<? extends P> candidates, ToDoubleBiFunction<? super P, ? super P> distance) {
    double[] distances = new double[candidates.size()];
    Arrays.setAll(distances, i -> distance.applyAsDouble(base, candidates.get(i)));
    return sortedIndices(distances.length, (a, b) -> Double.compare(distances[a], distances[b]));
  }

  /** Walks outwards from the base, a step up and a step down in turn. */
  static <P> int[] bySides(
      P base, List<? extends P> candidates, Comparator<? super P> order, boolean wraps) {
    int count = candidates.size();
    IntBinaryOperator compare = (a, b) -> order.compare(candidates.get(a), candidates.get(b));
    int[] ascending = sortedIndices(count, compare);
    int[] descending = reversedKeepingTies(ascending, compare);
    int smaller = 0;
    while (smaller < count && order.compare(candidates.get(ascending[smaller]), base) < 0) {
      smaller++;
    }
    int[] ranked = new int[count];
    int size = 0;
    int up = smaller;
    while (up < count && order.compare(candidates.get(ascending[up]), base) == 0) {
      ranked[size++] = ascending[up++];
    }
    boolean[] taken = new boolean[count];
    for (int down = count - smaller; size < count; up++, down++) {
      if (wraps || up < count) {
        size = take(ascending[up % count], taken, ranked, size);
      }
      if ((wraps || down < count) && size < count) {
        size = take(descending[down % count], taken, ranked, size);
      }
    }
    return ranked;
  }

  static <P> RankingFunction<P> grid(
      ToIntFunction<? super P> x, long width, ToIntFunction<? super P> y, long height) {
    Objects.requireNonNull(x, "x");
    Objects.requireNonNull(y, "y");
    return RankingFunction.byDistance(
        (a, b) ->
            gap(x.applyAsInt(a), x.applyAsInt(b), width)
                + gap(y.applyAsInt(a), y.applyAsInt(b), height));
  }

  static int pathLength(long a, long b) {
    long upper = Checks.atLeast("a heap index", Math.min(a, b), 1);
    long lower = Math.max(a, b);
    int levels = Long.numberOfLeadingZeros(upper) - Long.numberOfLeadingZeros(lower);
    int toAncestor = Long.SIZE - Long.numberOfLeadingZeros(upper ^ (lower >>> levels));
    return levels + 2 * toAncestor;
  }

  private static double gap(long a, long b, long length) {
    long gap = Math.abs(a - b) % length;
    return (double) Math.min(gap, length - gap);
  }

  private static int take(int index, boolean[] taken, int[] ranked, int size) {
    if (taken[index]) {
      return size;
    }
    taken[index] = true;
    ranked[size] = index;
    return size + 1;
  }

  private static int[] reversedKeepingTies(int[] sorted, IntBinaryOperator compare) {
    int[] reversed = new int[sorted.length];
    int start = 0;
    for (int end = 1; end <= sorted.length; end++) {
      if (end == sorted.length || compare.applyAsInt(sorted[start], sorted[end]) != 0) {
        System.arraycopy(sorted, start, reversed, sorted.length - end, end - start);
        start = end;
      }
    }
    return reversed;
  }

  /** A stable binary insertion sort: views are short, and boxing would cost more than sorting. */
  private static int[] sortedIndices(int count, IntBinaryOperator compare) {
    int[] sorted = new int[count];
    for (int next = 0; next < count; next++) {
      int low = 0;
      int high = next;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if (compare.applyAsInt(sorted[middle], next) <= 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      System.arraycopy(sorted, low, sorted, low + 1, next - low);
      sorted[low] = next;
    }
    return sorted;
  }
}
