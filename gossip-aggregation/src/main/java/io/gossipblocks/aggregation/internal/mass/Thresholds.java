package io.gossipblocks.aggregation.internal.mass;

import java.util.List;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Places an epoch's thresholds by the last epoch's distribution, so that each refines the last. */
final class Thresholds {
  /** Halves, thirds, quarters, fifths and tenths all end on a threshold. */
  private static final int EVEN_CELLS = 60;

  /** Around a quantile, cells double in width with each step, from 2^-11 of all nodes. */
  private static final int STEPS = 11;

  private Thresholds() {}

  /** Returns the most thresholds that a query has; those beyond its ranks fence in ties. */
  static int limit(Kind kind) {
    return kind == Kind.RANKS ? 120 : 40;
  }

  static List<Point> place(Query query, Distribution last) {
    TreeSet<Point> thresholds = new TreeSet<>();
    TreeSet<Double> ties = new TreeSet<>();
    for (double rank : ranks(query).filter(each -> each > 0 && each < 1).toArray()) {
      double position = rank * last.nodes() - 0.5;
      Point threshold = last.pointAt(position);
      thresholds.add(threshold);
      if (last.isTiedAt(position)) {
        ties.add(threshold.value());
      }
    }
    if (last.quantile(0) <= 0 && last.quantile(1) >= 0) {
      ties.add(0.0); // Logarithms can follow a tail only in a cell of one sign.
    }
    // A cell that holds only one value needs no guess at where that value ends.
    Stream.concat(ties.stream(), ties.stream().map(Math::nextDown))
        .filter(Double::isFinite)
        .limit(limit(query.kind()) - thresholds.size())
        .forEachOrdered(value -> thresholds.add(Point.after(value)));
    return List.copyOf(thresholds);
  }

  private static DoubleStream ranks(Query query) {
    if (query.kind() == Kind.RANKS) {
      return IntStream.range(1, EVEN_CELLS).mapToDouble(cell -> (double) cell / EVEN_CELLS);
    }
    return IntStream.rangeClosed(-STEPS, STEPS)
        .mapToDouble(
            step ->
                query.parameter()
                    + Math.scalb((double) Integer.signum(step), Math.abs(step) - STEPS - 1));
  }
}
