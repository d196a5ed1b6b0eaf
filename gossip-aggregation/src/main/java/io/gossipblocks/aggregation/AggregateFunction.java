package io.gossipblocks.aggregation;

import io.gossipblocks.aggregation.internal.answer.OwnFunction;
import io.gossipblocks.aggregation.internal.mass.Kind;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * An application's own aggregate. Each node turns its value into some terms, the cluster finds the
 * mean or the maximum of each term, and the asker turns those into an answer.
 *
 * <p>Only the name travels, so add the function on every node, with {@link
 * AggregationSettings#function}. A node without it helps to gather, but counts as having no value.
 * The parts must be quick, pure and thread-safe. If one throws, or a term is NaN or infinite, that
 * epoch's result has no value and says so. Only the library implements it: use the factories.
 *
 * @param <T> the type of the answer
 */
public interface AggregateFunction<T> {
  /** Returns the name by which nodes know this function: 1 to 128 bytes. */
  String name();

  /** Returns the mean under {@code f}: the {@code inverse} of the mean of f(x). */
  static AggregateFunction<Double> mean(
      String name, DoubleUnaryOperator f, DoubleUnaryOperator inverse) {
    Objects.requireNonNull(f, "f");
    Objects.requireNonNull(inverse, "inverse");
    return ofMeans(
        name, 1, x -> new double[] {f.applyAsDouble(x)}, means -> inverse.applyAsDouble(means[0]));
  }

  /**
   * Returns a function of each term's mean over the nodes that have a value.
   *
   * @param width how many terms a value has, from 1 to 256
   */
  static <T> AggregateFunction<T> ofMeans(
      String name,
      int width,
      DoubleFunction<double[]> terms,
      Function<double[], ? extends T> finish) {
    return new OwnFunction<>(name, Kind.OWN_MEANS, width, terms, finish);
  }

  /**
   * Returns a function of each term's maximum, which is exact. Sets of flags, Bloom filters and
   * HyperLogLog sketches have this form.
   *
   * @param width how many terms a value has, from 1 to 256
   */
  static <T> AggregateFunction<T> ofMaxima(
      String name,
      int width,
      DoubleFunction<double[]> terms,
      Function<double[], ? extends T> finish) {
    return new OwnFunction<>(name, Kind.OWN_MAXIMA, width, terms, finish);
  }
}
