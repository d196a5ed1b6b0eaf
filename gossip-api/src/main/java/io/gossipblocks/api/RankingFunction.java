package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;

/**
 * Defines an overlay's shape, by ordering any set of profiles by how much a node wants them as
 * neighbours. The order need not come from a distance: a ring wants the nearest on each side.
 *
 * <p>It runs on the protocol thread, so it must be quick and pure. If it throws, the message that
 * brought the profiles is dropped. The ready rankings are thread-safe if their arguments are.
 *
 * @param <P> the type of the profiles
 */
@FunctionalInterface
public interface RankingFunction<P> {
  /**
   * Returns each index of {@code candidates} once, the best for {@code base} first. Equally good
   * candidates must keep their order, or the overlay never comes to rest. The list may be read
   * during the call only.
   */
  int[] rank(P base, List<? extends P> candidates);

  /** Ranks the nearest first. The distance need not be symmetric; NaN is the furthest. */
  static <P> RankingFunction<P> byDistance(ToDoubleBiFunction<? super P, ? super P> distance) {
    Objects.requireNonNull(distance, "distance");
    return (base, candidates) -> Rankings.byDistance(base, candidates, distance);
  }

  /**
   * Ranks for a sorted line: the next greater, the next smaller, the second greater, and so on,
   * until one side runs out. Profiles equal to the base come before all others, so the line is only
   * well defined if no two profiles compare equal.
   */
  static <P> RankingFunction<P> line(Comparator<? super P> order) {
    Objects.requireNonNull(order, "order");
    return (base, candidates) -> Rankings.bySides(base, candidates, order, false);
  }

  /**
   * Ranks for a sorted ring, which is a {@link #line} whose ends meet: the successor, the
   * predecessor, the second successor, and so on.
   */
  static <P> RankingFunction<P> ring(Comparator<? super P> order) {
    Objects.requireNonNull(order, "order");
    return (base, candidates) -> Rankings.bySides(base, candidates, order, true);
  }

  /** Ranks for a grid, by Manhattan distance. */
  static <P> RankingFunction<P> mesh(ToIntFunction<? super P> x, ToIntFunction<? super P> y) {
    return Rankings.grid(x, Rankings.NO_WRAP, y, Rankings.NO_WRAP);
  }

  /** Ranks for a {@link #mesh} in which x wraps around after {@code width} columns. */
  static <P> RankingFunction<P> tube(
      ToIntFunction<? super P> x, ToIntFunction<? super P> y, int width) {
    return Rankings.grid(x, Checks.atLeast("width", width, 1), y, Rankings.NO_WRAP);
  }

  /** Ranks for a {@link #mesh} that wraps around in both directions. */
  static <P> RankingFunction<P> torus(
      ToIntFunction<? super P> x, ToIntFunction<? super P> y, int width, int height) {
    return Rankings.grid(
        x, Checks.atLeast("width", width, 1), y, Checks.atLeast("height", height, 1));
  }

  /**
   * Ranks for a binary tree, by the length of the path between two heap indices. The root is 1, and
   * the children of i are 2i and 2i + 1. Ranking an index below 1 throws.
   */
  static <P> RankingFunction<P> binaryTree(ToLongFunction<? super P> heapIndex) {
    Objects.requireNonNull(heapIndex, "heapIndex");
    return byDistance(
        (a, b) -> Rankings.pathLength(heapIndex.applyAsLong(a), heapIndex.applyAsLong(b)));
  }
}
