package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.epoch.Outcome;
import io.gossipblocks.aggregation.internal.epoch.Progress;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.DerivedHandle;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Result;
import io.gossipblocks.api.Subscription;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One caller's question, from when it is asked until it is closed. */
public final class StandingQuestion<T> implements Aggregator<T>, DerivedHandle {
  private final QueryRegistry registry;
  private final Question<T> question;
  private volatile @Nullable Answer<T> latest;
  private volatile @Nullable Follower<T> follower;
  private volatile boolean isClosed;
  private @Nullable Audience<T> audience;

  /** Those who wait for results. Most questions have none. Protocol thread only. */
  private record Audience<T>(
      Listeners<Result<T>> listeners,
      List<Listener> subscribed,
      List<Promise<Result<T>>> promises,
      Map<Promise<Result<T>>, Subscription> fresh) {}

  /** A subscription that the protocol thread fills in. */
  private static final class Listener {
    final AtomicBoolean isEnded = new AtomicBoolean();
    Subscription subscription = () -> {};
  }

  StandingQuestion(QueryRegistry registry, Question<T> question) {
    this.registry = registry;
    this.question = question;
  }

  Question<T> question() {
    return question;
  }

  boolean asks(Query query) {
    Query own = question.query();
    return own != null && own.key() == query.key();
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
    return question.valueIn(isClosed ? null : registry.running());
  }

  @Override
  public Optional<T> current() {
    Follower<T> own = follower;
    if (isClosed || own != null) {
      return isClosed || own == null ? Optional.empty() : own.value();
    }
    // Nothing is kept for a question whose current value nobody has read.
    registry.context().submit(this::follow);
    return question.valueIn(new CurrentValue<>(question).update(registry.progress()));
  }

  private void follow() {
    if (follower == null && !isClosed) {
      Listeners<T> listeners = registry.context().listeners("aggregation.changes");
      follower = new Follower<>(question, listeners, registry.progress());
      registry.follow(this);
    }
  }

  @Override
  public Subscription onChange(Consumer<? super T> consumer) {
    return this.<T>listen(
        consumer,
        whileWanted -> {
          follow();
          return Objects.requireNonNull(follower).add(whileWanted);
        });
  }

  @Override
  public CompletableFuture<Result<T>> now() {
    ProtocolContext context = registry.context();
    return context.call("fresh answer", context.timing().deadline(), this::askNow);
  }

  private void askNow(Promise<Result<T>> promise) {
    if (isClosed) {
      promise.fail(closed());
      return;
    }
    Map<Promise<Result<T>>, Subscription> fresh = audience().fresh();
    Subscription call =
        registry.askNow(
            question,
            result -> {
              fresh.remove(promise);
              promise.complete(result);
            });
    if (!promise.isDone()) {
      fresh.put(promise, call);
      promise.onAbandon(
          failure -> {
            fresh.remove(promise);
            call.close();
            return failure;
          });
    }
  }

  @Override
  public Optional<Result<T>> result() {
    return Optional.ofNullable(latest);
  }

  @Override
  public CompletableFuture<Result<T>> next() {
    return registry.context().call("next result", registry.patience(), this::await);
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
    return listen(consumer, whileWanted -> audience().listeners().add(whileWanted));
  }

  /** Adds a listener on the protocol thread, and silences it as soon as it or this is closed. */
  private <E> Subscription listen(
      Consumer<? super E> consumer, Function<Consumer<E>, Subscription> add) {
    Objects.requireNonNull(consumer, "listener");
    Listener listener = new Listener();
    Consumer<E> whileWanted =
        event -> {
          if (!isClosed && !listener.isEnded.get()) {
            consumer.accept(event);
          }
        };
    registry.context().submit(() -> subscribe(listener, () -> add.apply(whileWanted)));
    return () -> {
      if (!listener.isEnded.getAndSet(true)) {
        registry.context().submit(() -> unsubscribe(listener));
      }
    };
  }

  private void subscribe(Listener listener, Supplier<Subscription> add) {
    if (!isClosed) {
      listener.subscription = add.get();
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
      audience.fresh().values().forEach(Subscription::close);
      List.copyOf(audience.fresh().keySet()).forEach(promise -> promise.fail(closed()));
      audience.fresh().clear();
    }
  }

  boolean isFollowed() {
    return follower != null;
  }

  void update(Progress progress) {
    Follower<T> own = follower;
    if (own != null) {
      own.update(progress);
    }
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
      audience =
          new Audience<>(listeners, new ArrayList<>(), new ArrayList<>(), new LinkedHashMap<>());
    }
    return audience;
  }

  private static GossipException closed() {
    return new GossipException(GossipException.Reason.CLOSED, "the aggregator is closed");
  }
}
