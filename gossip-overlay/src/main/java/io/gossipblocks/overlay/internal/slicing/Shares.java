package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;

/** The borders between slices. Immutable. */
public final class Shares {
  public static final Shares DEFAULT = equal(10);

  private static final int MAX_SLICES = 10_000;

  /** A slice's first node has the border itself for its rank, which gossip only comes near. */
  private static final double TOLERANCE = 1e-7;

  private final double[] borders;

  private Shares(double[] borders) {
    this.borders = borders;
  }

  public static Shares equal(int count) {
    double[] weights = new double[Checks.range("slices", count, 1, MAX_SLICES)];
    Arrays.fill(weights, 1);
    return of(weights);
  }

  public static Shares of(double[] weights) {
    Checks.range("the number of shares", weights.length, 1, MAX_SLICES);
    double[] sums = new double[weights.length];
    double total = 0;
    for (int i = 0; i < sums.length; i++) {
      total += Checks.range("a share", weights[i], 1e-9, 1e9);
      sums[i] = total;
    }
    double[] borders = new double[sums.length - 1];
    Arrays.setAll(borders, i -> sums[i] / sums[borders.length] - TOLERANCE);
    return new Shares(borders);
  }

  int sliceOf(double rank) {
    int at = Arrays.binarySearch(borders, rank);
    return at >= 0 ? at + 1 : -at - 1;
  }
}
