package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.epoch.Progress;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Subscription;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a question's current value up to date, and tells listeners when it has moved. */
final class Follower<T> {
  /** An averaged value that moves by less than this share is no news. */
  private static final double NEWS = 0.001;

  private final Question<T> question;
  private final CurrentValue<T> source;
  private final Listeners<T> listeners;
  private volatile @Nullable Tally shown;
  private @Nullable Tally told;

  Follower(Question<T> question, Listeners<T> listeners, Progress progress) {
    this.question = question;
    this.source = new CurrentValue<>(question);
    this.listeners = listeners;
    this.shown = source.update(progress);
  }

  /** Any thread. */
  Optional<T> value() {
    return question.valueIn(shown);
  }

  /** Adds a listener, which hears only of what changes from now on. */
  Subscription add(Consumer<T> listener) {
    told = listeners.isEmpty() ? shown : told;
    return listeners.add(listener);
  }

  @SuppressWarnings("ReferenceEquality") // The source returns the same tally until it changes.
  void update(Progress progress) {
    Tally next = source.update(progress);
    if (next == null || next == shown) {
      return;
    }
    shown = next;
    T value = listeners.isEmpty() ? null : question.valueIn(next).orElse(null);
    if (value != null && (told == null || question.distance(told, next) > least(value))) {
      told = next;
      listeners.publish(value);
    }
  }

  private double least(T value) {
    Query query = question.query();
    return value instanceof Long || query == null || !query.kind().isLinear() ? 0 : NEWS;
  }
}
