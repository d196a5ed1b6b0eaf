package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.aggregation.internal.mass.Tally;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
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

  T answer(Tally tally) {
    T answer = reader.apply(tally);
    if (answer instanceof Double number && !Double.isFinite(number)) {
      throw new NoSuchElementException("the result is " + number + ", and not a finite number");
    }
    return answer;
  }
}
