package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.epoch.Outcome;
import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.DerivedHandle;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.Result;
import io.gossipblocks.api.Subscription;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One caller's question, from when it is asked until it is closed. */
public final class StandingQuestion<T> implements Aggregator<T>, DerivedHandle {
  private final QueryRegistry registry;
  private final Question<T> question;
  private volatile @Nullable Answer<T> latest;
  private volatile boolean isClosed;
  private @Nullable Audience<T> audience;

  /** Those who wait for results. Most questions have none. Protocol thread only. */
  private record Audience<T>(
      Listeners<Result<T>> listeners,
      List<Listener> subscribed,
      List<Promise<Result<T>>> promises) {}

  /** A subscription that the protocol thread fills in. */
  private static final class Listener {
    final AtomicBoolean isEnded = new AtomicBoolean();
    Subscription subscription = () -> {};
  }

  StandingQuestion(QueryRegistry registry, Question<T> question) {
    this.registry = registry;
    this.question = question;
  }

  @Nullable Query query() {
    return question.query();
  }

  /** Returns what this node put in under a name, in the epoch of the latest result. */
  public @Nullable Object ownInput(Result<T> result, String name) {
    Outcome outcome = ((Answer<T>) result).outcome();
    return outcome.inputs() == null ? null : outcome.inputs().get(name);
  }

  @Override
  public Optional<T> estimate() {
    Tally running = isClosed ? null : registry.running();
    try {
      return running == null ? Optional.empty() : Optional.of(question.answer(running));
    } catch (NoSuchElementException e) {
      return Optional.empty();
    }
  }

  @Override
  public Optional<Result<T>> result() {
    return Optional.ofNullable(latest);
  }

  @Override
  public CompletableFuture<Result<T>> next() {
    return registry.context().call("the next result", registry.patience(), this::await);
  }

  private void await(Promise<Result<T>> promise) {
    if (isClosed) {
      promise.fail(closed());
      return;
    }
    List<Promise<Result<T>>> promises = audience().promises();
    promises.add(promise);
    promise.onAbandon(
        failure -> {
          promises.remove(promise);
          return failure;
        });
  }

  @Override
  public Subscription onResult(Consumer<? super Result<T>> consumer) {
    Objects.requireNonNull(consumer, "listener");
    Listener listener = new Listener();
    Consumer<Result<T>> whileWanted =
        result -> {
          if (!isClosed && !listener.isEnded.get()) {
            consumer.accept(result);
          }
        };
    registry.context().submit(() -> subscribe(listener, whileWanted));
    return () -> {
      if (!listener.isEnded.getAndSet(true)) {
        registry.context().submit(() -> unsubscribe(listener));
      }
    };
  }

  private void subscribe(Listener listener, Consumer<Result<T>> consumer) {
    if (!isClosed) {
      listener.subscription = audience().listeners().add(consumer);
      audience().subscribed().add(listener);
    }
  }

  private void unsubscribe(Listener listener) {
    listener.subscription.close();
    audience().subscribed().remove(listener);
  }

  @Override
  public Object derivedFrom() {
    return registry.handle();
  }

  @Override
  public void close() {
    isClosed = true;
    registry.context().submit(this::end);
  }

  private void end() {
    registry.drop(this);
    if (audience != null) {
      audience.subscribed().forEach(listener -> listener.subscription.close());
      audience.subscribed().clear();
      settle(audience, promise -> promise.fail(closed()));
    }
  }

  /** Returns whether an outcome has gathered this question for long enough. */
  boolean isAnsweredBy(Outcome outcome) {
    Query query = question.query();
    Reading reading = query == null ? null : outcome.tally().read(query);
    return query == null || (reading != null && reading.column().is(Column.ON_TIME));
  }

  /** Starts from an outcome that was there before the question. Any thread. */
  void startFrom(Outcome outcome) {
    latest = new Answer<>(registry.context(), question, outcome);
  }

  void publish(Outcome outcome) {
    Answer<T> answer = new Answer<>(registry.context(), question, outcome);
    latest = answer;
    if (audience != null) {
      audience.listeners().publish(answer);
      settle(audience, promise -> promise.complete(answer));
    }
  }

  private static <T> void settle(Audience<T> audience, Consumer<Promise<Result<T>>> end) {
    List<Promise<Result<T>>> waiting = List.copyOf(audience.promises());
    audience.promises().clear();
    waiting.forEach(end);
  }

  private Audience<T> audience() {
    if (audience == null) {
      Listeners<Result<T>> listeners = registry.context().listeners("aggregation.results");
      audience = new Audience<>(listeners, new ArrayList<>(), new ArrayList<>());
    }
    return audience;
  }

  private static GossipException closed() {
    return new GossipException(GossipException.Reason.CLOSED, "the aggregator is closed");
  }
}
