package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Leave;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node's last steps: the protocols' goodbyes, and then the closing of their resources. */
final class Departure {
  private final Engine engine;
  private final Deque<Consumer<Leave>> hooks = new ArrayDeque<>(1);
  private final Deque<AutoCloseable> resources = new ArrayDeque<>(0);

  private @Nullable Turn current;
  private long endsAt = -1;

  Departure(Engine engine) {
    this.engine = engine;
  }

  Subscription addHook(Consumer<Leave> hook) {
    hooks.push(hook);
    return () -> hooks.remove(hook);
  }

  void addResource(AutoCloseable resource) {
    resources.push(resource);
  }

  void leave(Duration grace) {
    if (endsAt < 0) {
      endsAt = engine.host.nanoTime() + Context.nanos(grace);
      engine.schedule(Context.nanos(grace), Timer.ONCE, this::hurry);
      nextHook();
    }
  }

  private void nextHook() {
    Consumer<Leave> hook = hooks.poll();
    if (hook == null) {
      linger();
    } else {
      current = new Turn();
      current.begin(hook);
    }
  }

  /** Gives sealed goodbyes one round trip for their handshakes. */
  private void linger() {
    engine.flush();
    if (engine.host.isHoldingDatagrams()) {
      engine.schedule(engine.settings.timing().roundTrip().toNanos(), Timer.ONCE, this::hurry);
    } else {
      hurry();
    }
  }

  private void hurry() {
    if (current != null) {
      current.timeUp();
    }
    while (!hooks.isEmpty()) {
      Turn turn = new Turn();
      turn.begin(hooks.remove());
      turn.timeUp();
    }
    engine.flush();
    engine.stop();
  }

  void closeResources() {
    for (AutoCloseable resource = resources.poll(); resource != null; resource = resources.poll()) {
      try {
        resource.close();
      } catch (Exception failure) {
        engine.incidents.failed("resource", failure);
      }
    }
  }

  private final class Turn implements Leave {
    private @Nullable Runnable onTimeUp;
    private boolean ended;

    void begin(Consumer<Leave> hook) {
      try {
        hook.accept(this);
      } catch (Throwable failure) {
        engine.incidents.failed("protocol", failure);
        done();
      }
    }

    void timeUp() {
      boolean wasRunning = !ended;
      ended = true;
      if (wasRunning && onTimeUp != null) {
        engine.guard(onTimeUp);
      }
    }

    @Override
    public void done() {
      if (!ended) {
        ended = true;
        engine.schedule(0, Timer.ONCE, Departure.this::nextHook);
      }
    }

    @Override
    public Duration remaining() {
      return Duration.ofNanos(Math.max(0, endsAt - engine.host.nanoTime()));
    }

    @Override
    public void onTimeUp(Runnable task) {
      onTimeUp = task;
    }
  }
}
