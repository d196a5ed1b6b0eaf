package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Promise;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a node's open promises, so that every one of them ends. */
final class Promises {
  static final int MAX_CALLS = 65_536;

  private final Engine engine;
  private final AtomicInteger calls = new AtomicInteger();
  private @Nullable Outcome<?> newest;

  Promises(Engine engine) {
    this.engine = engine;
  }

  <T extends @Nullable Object> Promise<T> open(String what) {
    return keep(new Outcome<T>(engine, what, null));
  }

  /** Any thread. */
  <T extends @Nullable Object> CompletableFuture<T> call(
      String what, Duration deadline, Consumer<Promise<T>> operation) {
    long dueAt = engine.host.nanoTime() + Context.nanos(deadline);
    Outcome<T> outcome = new Outcome<>(engine, what, deadline);
    if (engine.isClosed()) {
      return CompletableFuture.failedFuture(outcome.closed());
    }
    if (calls.incrementAndGet() > MAX_CALLS) {
      calls.decrementAndGet();
      return CompletableFuture.failedFuture(
          new GossipException(
              Reason.OVERLOADED, what + " was refused: " + MAX_CALLS + " calls are pending"));
    }
    return engine.host.submit(() -> begin(keep(outcome), dueAt, operation))
        ? outcome.future
        : CompletableFuture.failedFuture(outcome.closed());
  }

  private <T extends @Nullable Object> void begin(
      Outcome<T> outcome, long dueAt, Consumer<Promise<T>> operation) {
    if (engine.isClosed()) {
      outcome.fail(outcome.closed());
      return;
    }
    engine.host.schedule(outcome, Math.max(0, dueAt - engine.host.nanoTime()));
    try {
      operation.accept(outcome);
    } catch (RuntimeException | Error e) {
      outcome.fail(e);
    }
  }

  private <T extends @Nullable Object> Outcome<T> keep(Outcome<T> outcome) {
    outcome.older = newest;
    if (newest != null) {
      newest.newer = outcome;
    }
    newest = outcome;
    return outcome;
  }

  void ended(Outcome<?> outcome) {
    if (outcome.deadline != null) {
      calls.decrementAndGet();
    }
    if (outcome.older != null) {
      outcome.older.newer = outcome.newer;
    }
    if (outcome.newer != null) {
      outcome.newer.older = outcome.older;
    } else {
      newest = outcome.older;
    }
    outcome.older = null;
    outcome.newer = null;
  }

  void abandonAll() {
    while (newest != null) {
      newest.abandon(newest.closed());
    }
  }
}
