package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.internal.Checks;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A promise. As an event, it is its own deadline. */
final class Outcome<T extends @Nullable Object> extends Event implements Promise<T> {
  final CompletableFuture<T> future = new CompletableFuture<>();
  final @Nullable Duration deadline;
  private final Engine engine;
  private final String what;
  private @Nullable UnaryOperator<GossipException> onAbandon;
  private boolean done;

  // The links of the list of open promises.
  @Nullable Outcome<?> older;
  @Nullable Outcome<?> newer;

  Outcome(Engine engine, String what, @Nullable Duration deadline) {
    this.engine = engine;
    this.what = what;
    this.deadline = deadline;
  }

  @Override
  public void complete(@Nullable T value) {
    end(() -> future.complete(value));
  }

  @Override
  public void fail(Throwable cause) {
    end(() -> future.completeExceptionally(cause));
  }

  @Override
  public boolean isDone() {
    return done;
  }

  @Override
  public void onAbandon(UnaryOperator<GossipException> handler) {
    onAbandon = handler;
  }

  @Override
  public CompletableFuture<T> future() {
    return future.copy();
  }

  @Override
  public Host host() {
    return engine.host;
  }

  @Override
  public void fire() {
    if (!done && deadline != null) {
      abandon(
          new GossipException(
              Reason.DEADLINE, what + " did not finish within " + Checks.describe(deadline)));
    }
  }

  GossipException closed() {
    return new GossipException(Reason.CLOSED, what + " did not finish: the node is closed");
  }

  void abandon(GossipException why) {
    UnaryOperator<GossipException> handler = onAbandon;
    if (handler != null) {
      engine.guard(() -> fail(handler.apply(why)));
    }
    fail(why);
  }

  private void end(Runnable completion) {
    if (!done) {
      done = true;
      onAbandon = null;
      engine.promises.ended(this);
      engine.host.cancel(this);
      engine.host.runCompletion(completion);
    }
  }
}
