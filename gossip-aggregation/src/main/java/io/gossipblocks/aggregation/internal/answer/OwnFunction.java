package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.AggregateFunction;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.aggregation.internal.mass.Maxima;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.Function;

/** An application's function. */
public record OwnFunction<T>(
    String name,
    Kind kind,
    int width,
    DoubleFunction<double[]> terms,
    Function<double[], ? extends T> finish)
    implements AggregateFunction<T> {
  public OwnFunction {
    AggregationHandle.wellFormed("the function's name", name);
    Checks.range("width", width, 1, Query.MAX_TERMS);
    Objects.requireNonNull(terms, "terms");
    Objects.requireNonNull(finish, "finish");
  }

  public static <T> OwnFunction<T> of(AggregateFunction<T> function) {
    if (function instanceof OwnFunction<T> own) {
      return own;
    }
    throw new IllegalArgumentException("a function must come from AggregateFunction's factories");
  }

  boolean serves(Query query) {
    return query.kind() == kind && query.second().equals(name) && query.order() == width;
  }

  Question<T> question(String input) {
    return Question.of(
        new Query(kind, input, name, width),
        "one for which " + name + " throws, or does not give " + width + " finite terms",
        this::answer);
  }

  private T answer(Reading reading) {
    double[] gathered = gathered(reading);
    try {
      return Objects.requireNonNull(finish.apply(gathered), "it gave null");
    } catch (RuntimeException e) {
      throw new NoSuchElementException(name + " failed: " + e, e);
    }
  }

  private double[] gathered(Reading reading) {
    if (reading.state() instanceof Maxima maxima) {
      double[] values = maxima.values();
      Means.require(values.length > 0, reading);
      return values;
    }
    double[] means = new double[width];
    Arrays.setAll(means, term -> Means.mean(reading, term + 1));
    return means;
  }
}
