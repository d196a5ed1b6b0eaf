package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.mass.Centre;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.api.internal.Checks;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** The questions that one averaged vector answers. Its first number is the weight. */
public final class Means {
  private static final String NOT_POSITIVE = "zero or negative";

  static final Question<Long> COUNT =
      new Question<>(null, tally -> Math.round(known(tally.size())), reading -> 0);

  private Means() {}

  static Question<Long> count(String name) {
    return Question.of(power(name, 1), reading -> counted(reading).count(0));
  }

  static Question<Double> moment(String name, int k, DoubleUnaryOperator finish) {
    Query query = power(name, Checks.range("k", k, 1, Query.MAX_POWER));
    return Question.of(query, reading -> finish.applyAsDouble(mean(reading, 1)));
  }

  static Question<Double> harmonic(String name) {
    return Question.of(
        power(name, -1), NOT_POSITIVE + ", or too near zero", reading -> 1 / mean(reading, 1));
  }

  public static Question<Double> sum(String name) {
    return Question.of(power(name, 1), Means::total);
  }

  static Question<Double> weighted(String name, String weight) {
    return Question.of(
        new Query(Kind.WEIGHTED, name, weight),
        "too large, or its weight is negative",
        reading -> mean(reading, 1));
  }

  static Question<Double> geometric(String name) {
    return Question.of(logarithm(name), NOT_POSITIVE, reading -> Math.exp(mean(reading, 1)));
  }

  static Question<Double> product(String name) {
    return Question.of(logarithm(name), NOT_POSITIVE, reading -> Math.exp(total(reading)));
  }

  /** Shifts the moments about the common centre to the mean. */
  static Question<Double> centralMoment(String name, int k, DoubleUnaryOperator finish) {
    return Question.of(
        new Query(Kind.MOMENTS, name, "", Checks.range("k", k, 2, Query.MAX_POWER)),
        reading -> {
          double moment = Centre.shifted(j -> mean(reading, j), k, -mean(reading, 1));
          return finish.applyAsDouble(k % 2 == 0 ? Math.max(0, moment) : moment);
        });
  }

  static Question<List<Double>> vector(String name, int length) {
    return Question.of(
        new Query(Kind.VECTOR, name, "", length),
        "not " + length + " long, or too large",
        reading -> IntStream.rangeClosed(1, length).mapToObj(i -> mean(reading, i)).toList());
  }

  /** Asks for ln √(Σ x²), where each node's value is ln x. */
  public static Question<Double> logNorm(String name) {
    return Question.of(
        new Query(Kind.LOG_NORM, name, ""),
        reading -> ((Centre) reading.state()).value() + Math.log(total(reading)) / 2);
  }

  /** Returns a term's mean over the nodes that have an input. */
  static double mean(Reading reading, int term) {
    require(reading.number(0) > 0, reading);
    return reading.number(term) / reading.number(0);
  }

  private static double total(Reading reading) {
    require(reading.number(0) > 0, reading);
    return counted(reading).total(1);
  }

  /** Returns the reading, if it can turn shares into numbers of nodes. */
  static Reading counted(Reading reading) {
    known(reading.size());
    return reading;
  }

  private static double known(double size) {
    if (size == 0) {
      throw new NoSuchElementException("the count of nodes has not converged");
    }
    return size;
  }

  static void require(boolean hasInput, Reading reading) {
    if (!hasInput) {
      throw new NoSuchElementException(
          "no node has an input for \"" + reading.column().query().name() + "\"");
    }
  }

  private static Query power(String name, int k) {
    return new Query(Kind.POWER, name, "", k);
  }

  private static Query logarithm(String name) {
    return new Query(Kind.LOGARITHM, name, "");
  }
}
