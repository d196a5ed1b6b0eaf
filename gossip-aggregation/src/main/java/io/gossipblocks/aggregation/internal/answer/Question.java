package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.epoch.Outcome;
import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What to gather, and how to read an answer from it. Several questions may share a query.
 *
 * @param query null for the number of nodes, which is always gathered
 * @param reader throws {@link NoSuchElementException} to say why there is no answer
 * @param doubt how far off the answer may be although all nodes agree on it
 */
public record Question<T>(
    @Nullable Query query, Function<Tally, T> reader, ToDoubleFunction<Reading> doubt) {
  static final String NO_ROOM = "the cluster runs too many queries to have room for this one";

  /** Makes a question whose function takes every input that does not overflow its terms. */
  static <T> Question<T> of(Query query, Function<Reading, T> reader) {
    return of(query, "too large", reader);
  }

  /** Makes a question that is not defined for inputs that are {@code unfit}. */
  static <T> Question<T> of(Query query, String unfit, Function<Reading, T> reader) {
    return new Question<>(query, tally -> reader.apply(read(query, unfit, tally)), reading -> 0);
  }

  Question<T> doubting(ToDoubleFunction<Reading> newDoubt) {
    return new Question<>(query, reader, newDoubt);
  }

  private static Reading read(Query query, String unfit, Tally tally) {
    Reading reading = tally.read(query);
    if (reading == null) {
      throw new NoSuchElementException(NO_ROOM);
    }
    if (reading.column().is(Column.OUT_OF_DOMAIN)) {
      throw new NoSuchElementException(
          "a node's \"" + query.name() + "\" is outside the function's domain: it is " + unfit);
    }
    return reading;
  }

  /** Returns whether an outcome has gathered this question for long enough. */
  boolean isAnsweredBy(Outcome outcome) {
    Column column = query == null ? null : outcome.tally().layout().column(query);
    return query == null || (column != null && column.is(Column.ON_TIME));
  }

  /** Returns one tally's count, with this question's part of another and nothing else. */
  Tally withCount(Tally count, Tally other) {
    Reading reading = query == null ? null : other.read(query);
    return reading == null ? count : Sums.counted(count, reading);
  }

  /** Returns how far off the answer in a tally may be although all nodes agree on it. */
  double doubtIn(Tally tally) {
    Reading reading = query == null ? null : tally.read(query);
    return reading == null || valueIn(tally).isEmpty() ? 0 : doubt.applyAsDouble(reading);
  }

  /** Returns how far apart the answers in two tallies are, from 0 to 1. */
  double distance(Tally one, Tally other) {
    T first = valueIn(one).orElse(null);
    T second = valueIn(other).orElse(null);
    if (first == null || second == null || first.equals(second)) {
      return Objects.equals(first, second) ? 0 : 1;
    }
    if (first instanceof Number a && second instanceof Number b) {
      return apart(a.doubleValue(), b.doubleValue());
    }
    Reading mine = query == null ? null : one.read(query);
    Reading theirs = query == null ? null : other.read(query);
    if (mine == null || theirs == null || !mine.column().hasStateOf(theirs.column())) {
      return 1;
    }
    return Math.max(
        apart(mine, theirs), mine.state().width() == 0 ? 0 : apart(one.size(), other.size()));
  }

  /** Returns the largest relative difference of two readings' numbers. */
  static double apart(Reading one, Reading other) {
    return IntStream.range(0, one.state().width())
        .mapToDouble(term -> apart(one.number(term), other.number(term)))
        .max()
        .orElse(0);
  }

  static double apart(double a, double b) {
    return a == b ? 0 : Math.min(1, Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b)));
  }

  Optional<T> valueIn(@Nullable Tally tally) {
    try {
      return tally == null ? Optional.empty() : Optional.of(answer(tally));
    } catch (NoSuchElementException e) {
      return Optional.empty();
    }
  }

  T answer(Tally tally) {
    T answer = reader.apply(tally);
    if (answer instanceof Double number && !Double.isFinite(number)) {
      throw new NoSuchElementException("the result is " + number + ", and not a finite number");
    }
    return answer;
  }
}
