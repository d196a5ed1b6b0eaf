package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.Ranks;
import io.gossipblocks.api.internal.Checks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * The order of all nodes, as a curve through knots: real nodes whose positions in that order are
 * known. Between two knots the curve is interpolated by value, or by id where the values tie.
 */
public final class Distribution implements Ranks {
  /** With this many of the sample in one cell, they show its shape better than a line does. */
  private static final int TELLING_SAMPLE = 8;

  /** Ends further apart than this factor suggest a tail, which is nearer a line in logarithms. */
  private static final double TAIL_RATIO = 4;

  /** The positions of the ends of a cell in which some nodes are unknown. */
  private record Guess(double first, double last, boolean isOneValue) {
    double inside() {
      return last - first - 1;
    }
  }

  private final List<Point> knots = new ArrayList<>();
  private final List<Guess> guesses = new ArrayList<>();
  private final double[] positions;
  private double nodes;

  /** Reads the distribution of a {@link Kind#QUANTILE} or {@link Kind#RANKS} query. */
  public Distribution(Reading reading) {
    Cells cells = (Cells) reading.state();
    double[] found = new double[2 * cells.width() + Cells.SAMPLE_SIZE];
    for (int cell = 0; cell < cells.width(); cell++) {
      List<Point> known = cells.knownIn(cell);
      if (known.isEmpty()) {
        continue;
      }
      double inCell =
          cells.isComplete() ? known.size() : Math.max(known.size(), reading.count(cell));
      if (inCell > known.size()) {
        Point first = known.get(0);
        Point last = known.get(known.size() - 1);
        guesses.add(new Guess(nodes, nodes + inCell - 1, first.ties(last)));
        known = known.size() <= 2 || isTelling(known) ? known : List.of(first, last);
      }
      for (int i = 0; i < known.size(); i++) {
        found[knots.size()] = nodes + i * (inCell - 1) / Math.max(1, known.size() - 1);
        knots.add(known.get(i));
      }
      nodes += inCell;
    }
    positions = Arrays.copyOf(found, knots.size());
  }

  /** A tie is telling too: it reveals a value that many nodes share. */
  private static boolean isTelling(List<Point> known) {
    long values = known.stream().mapToDouble(Point::value).distinct().count();
    return known.size() >= TELLING_SAMPLE + 2 || (values > 1 && values < known.size());
  }

  /** Returns whether no node with a value has been heard of. If so, nothing else may be asked. */
  public boolean isEmpty() {
    return knots.isEmpty();
  }

  double nodes() {
    return nodes;
  }

  /** Returns the value at a rank: the lowest at 0, the highest at 1. */
  public double quantile(double rank) {
    return pointAt(rank * (nodes - 1)).value();
  }

  /** Returns by what share of all nodes the quantile at this rank could be misplaced. */
  public double doubtAt(double rank) {
    double position = rank * (nodes - 1);
    for (Guess guess : guesses) {
      if (position > guess.first && position < guess.last && !guess.isOneValue) {
        return guess.inside() / nodes;
      }
    }
    return 0;
  }

  /** Returns by what share of all nodes any rank could be misplaced. */
  public double doubt() {
    return guesses.stream().mapToDouble(Guess::inside).max().orElse(0) / nodes;
  }

  @Override
  public double rankOf(double value, long id) {
    Point point = new Point(Checks.finite("the value", value), id);
    int found = Collections.binarySearch(knots, point);
    if (found >= 0) {
      return positions[found] / nodes;
    }
    int next = -found - 1;
    if (next == 0 || next == knots.size()) {
      return next == 0 ? 0 : 1;
    }
    // The knot before comes first for certain, and the knot after for certain does not.
    double least = positions[next - 1] + 1;
    double most = Math.max(least, positions[next] - 1);
    double share = shareOfWay(knots.get(next - 1), point, knots.get(next));
    return Math.min(1, (least + share * (most - least)) / nodes);
  }

  /** Returns the point at a position from 0; where values differ, it is after its whole value. */
  Point pointAt(double position) {
    int knot = knotBefore(position);
    Point from = knots.get(knot);
    if (knot == knots.size() - 1 || position <= positions[knot]) {
      return from;
    }
    Point to = knots.get(knot + 1);
    double gap = positions[knot + 1] - positions[knot];
    double share = (position - positions[knot]) / gap;
    if (from.ties(to)) {
      long halfWay = (long) (share * half(to.id() - from.id()));
      return new Point(from.value(), from.id() + 2 * halfWay);
    }
    double value =
        gap > 1 && isTail(from, to)
            ? Math.copySign(Math.exp((1 - share) * log(from) + share * log(to)), from.value())
            : (1 - share) * from.value() + share * to.value();
    return Point.after(Math.max(from.value(), Math.min(to.value(), value)));
  }

  /** Returns whether the nodes around a position share one value. */
  boolean isTiedAt(double position) {
    int knot = knotBefore(position);
    return knot < knots.size() - 1 && knots.get(knot).ties(knots.get(knot + 1));
  }

  private int knotBefore(double position) {
    int found = Arrays.binarySearch(positions, position);
    return found >= 0 ? found : Math.max(0, -found - 2);
  }

  private static double shareOfWay(Point from, Point point, Point to) {
    double share;
    if (from.ties(to)) {
      share = half(point.id() - from.id()) / half(to.id() - from.id());
    } else if (isTail(from, to)) {
      share = (log(point) - log(from)) / (log(to) - log(from));
    } else {
      share = (point.value() / 2 - from.value() / 2) / (to.value() / 2 - from.value() / 2);
    }
    return Double.isNaN(share) ? 0 : share;
  }

  private static boolean isTail(Point from, Point to) {
    boolean sameSign = from.value() > 0 || to.value() < 0;
    return sameSign && Math.abs(log(to) - log(from)) > Math.log(TAIL_RATIO);
  }

  private static double log(Point point) {
    return Math.log(Math.abs(point.value()));
  }

  /** Returns half of an unsigned number. */
  private static double half(long unsigned) {
    return (double) (unsigned >>> 1) + (unsigned & 1) / 2.0;
  }

  @Override
  public String toString() {
    return "Ranks[" + Math.round(nodes) + " nodes]";
  }
}
