package io.gossipblocks.examples.aggregation;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.examples.input.BadInput;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/**
 * A function by its name on the command line.
 *
 * @param ask asks a node for it, of a named value
 * @param exact calculates it centrally; NaN outside its domain
 */
public record Statistic(
    BiFunction<Aggregation, String, Aggregator<? extends Number>> ask,
    ToDoubleFunction<double[]> exact) {
  public static final String NAMES =
      "average, count, sum, product, min, max, variance, stddev, geometric, harmonic, quadratic,"
          + " median, or a percentile such as p99 or p99.9";

  public static Statistic named(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "average", "mean" -> new Statistic(Aggregation::average, x -> mean(x, v -> v));
      case "count" -> new Statistic((stats, value) -> stats.count(), x -> x.length);
      case "sum" -> new Statistic(Aggregation::sum, x -> Arrays.stream(x).sum());
      case "product" -> new Statistic(Aggregation::product, x -> Math.exp(x.length * logMean(x)));
      case "min" -> new Statistic(Aggregation::min, x -> quantile(x, 0));
      case "max" -> new Statistic(Aggregation::max, x -> quantile(x, 1));
      case "variance" -> new Statistic(Aggregation::variance, Statistic::variance);
      case "stddev" -> new Statistic(Aggregation::standardDeviation, x -> Math.sqrt(variance(x)));
      case "geometric" -> new Statistic(Aggregation::geometricMean, x -> Math.exp(logMean(x)));
      case "harmonic" ->
          new Statistic(Aggregation::harmonicMean, x -> 1 / mean(x, v -> 1 / positive(v)));
      case "quadratic" ->
          new Statistic(Aggregation::quadraticMean, x -> Math.sqrt(mean(x, v -> v * v)));
      case "median" -> new Statistic(Aggregation::median, x -> quantile(x, 0.5));
      default -> percentile(name);
    };
  }

  private static Statistic percentile(String name) {
    BadInput.require(
        name.matches("[pP](100|\\d{1,2}(\\.\\d+)?)"),
        "--function must be " + NAMES + ", but is '" + name + "'");
    double rank = Double.parseDouble(name.substring(1)) / 100;
    return new Statistic((stats, value) -> stats.quantile(value, rank), x -> quantile(x, rank));
  }

  /** Returns the population's variance. */
  public static double variance(double[] x) {
    double mean = mean(x, v -> v);
    return mean(x, v -> (v - mean) * (v - mean));
  }

  /** Interpolates between the two nearest values; NaN if there are none. */
  public static double quantile(double[] x, double rank) {
    if (x.length == 0) {
      return Double.NaN;
    }
    double[] sorted = x.clone();
    Arrays.sort(sorted);
    double position = rank * (x.length - 1);
    int below = (int) position;
    double share = position - below;
    return share == 0 ? sorted[below] : (1 - share) * sorted[below] + share * sorted[below + 1];
  }

  private static double mean(double[] x, DoubleUnaryOperator f) {
    return Arrays.stream(x).map(v -> f.applyAsDouble(v) / x.length).sum();
  }

  private static double logMean(double[] x) {
    return mean(x, v -> Math.log(positive(v)));
  }

  private static double positive(double v) {
    return v > 0 ? v : Double.NaN;
  }
}
