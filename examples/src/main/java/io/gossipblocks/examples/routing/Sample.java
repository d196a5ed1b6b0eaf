package io.gossipblocks.examples.routing;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** Measured values, of which the figures are NaN if there are none. */
public final class Sample {
  private final double[] sorted;

  public Sample(DoubleStream values) {
    sorted = values.sorted().toArray();
  }

  public double mean() {
    return Arrays.stream(sorted).average().orElse(Double.NaN);
  }

  /** Returns the least value that this share of the values does not exceed. */
  public double quantile(double share) {
    int rank = Math.max(1, (int) Math.ceil(share * sorted.length));
    return sorted.length == 0 ? Double.NaN : sorted[rank - 1];
  }

  /** Returns the share of the values at each whole number from 0 on. */
  public double[] histogram() {
    double[] shares = new double[sorted.length == 0 ? 1 : (int) quantile(1) + 1];
    for (double value : sorted) {
      shares[(int) value] += 1.0 / sorted.length;
    }
    return shares;
  }

  /** Returns the 5th, 50th and 95th percentiles as whole numbers. */
  public String percentiles() {
    return sorted.length == 0
        ? "-"
        : String.format(
            Locale.ROOT, "%.0f / %.0f / %.0f", quantile(0.05), quantile(0.5), quantile(0.95));
  }
}
