package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.epoch.Outcome;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Result;
import java.time.Duration;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A result, which is worked out on the first thread that looks at it. */
final class Answer<T> implements Result<T> {
  private record Worked<T>(@Nullable T value, @Nullable String problem) {}

  private final ProtocolContext context;
  private final Question<T> question;
  private final Outcome outcome;
  private volatile @Nullable Worked<T> worked;

  Answer(ProtocolContext context, Question<T> question, Outcome outcome) {
    this.context = context;
    this.question = question;
    this.outcome = outcome;
  }

  Outcome outcome() {
    return outcome;
  }

  private Worked<T> worked() {
    Worked<T> known = worked;
    if (known == null) {
      try {
        known = new Worked<>(question.answer(outcome.tally()), null);
      } catch (NoSuchElementException e) {
        known = new Worked<>(null, e.getMessage());
      }
      worked = known;
    }
    return known;
  }

  @Override
  public Optional<String> problem() {
    return Optional.ofNullable(worked().problem());
  }

  @Override
  public T value() {
    T value = worked().value();
    if (value == null) {
      throw new NoSuchElementException(worked().problem());
    }
    return value;
  }

  @Override
  public long epoch() {
    return outcome.epoch();
  }

  @Override
  public long nodes() {
    return Math.round(outcome.tally().size());
  }

  @Override
  public Duration age() {
    return Duration.ofNanos(context.nanoTime() - outcome.endedAt());
  }

  /** Compares the tally with one that is as far from it as the last partners' were. */
  @Override
  public double spread() {
    try {
      return spread(outcome.tally(), outcome.tally().plus(2, outcome.gap()));
    } catch (NoSuchElementException e) {
      return 1;
    }
  }

  private double spread(Tally own, Tally other) {
    Query query = question.query();
    Reading reading = query == null ? null : own.read(query);
    Reading otherReading = query == null ? null : other.read(query);
    // What is merged has no difference to show, but spreads at least as fast as the count.
    double ofCount = Question.apart(own.size(), other.size());
    if (!hasValue() || reading == null || otherReading == null) {
      return hasValue() ? ofCount : 1;
    }
    int width = reading.state().width();
    double spread = question.doubt().applyAsDouble(reading);
    if (width > 0 && value() instanceof Double number) {
      return Math.max(
          spread, Question.apart(number, ((Number) question.answer(other)).doubleValue()));
    }
    return Math.max(Math.max(spread, Question.apart(reading, otherReading)), ofCount);
  }

  @Override
  public String toString() {
    String what = problem().orElseGet(() -> value() + ", spread " + (float) spread());
    return "Result[epoch " + epoch() + ": " + what + "]";
  }
}
