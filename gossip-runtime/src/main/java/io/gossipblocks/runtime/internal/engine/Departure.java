package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/** A node's last steps: the protocols' goodbyes, and then the closing of their resources. */
final class Departure {
  private final Engine engine;
  private final Deque<Consumer<Runnable>> hooks = new ArrayDeque<>(1);
  private final Deque<AutoCloseable> resources = new ArrayDeque<>(0);

  /** Counts the hooks that have begun, so that only the latest can move things on, once. */
  private int step;

  Departure(Engine engine) {
    this.engine = engine;
  }

  Subscription addHook(Consumer<Runnable> hook) {
    hooks.push(hook);
    return () -> hooks.remove(hook);
  }

  void addResource(AutoCloseable resource) {
    resources.push(resource);
  }

  void leave(Duration grace) {
    if (step == 0) {
      engine.schedule(Context.nanos(grace), Timer.ONCE, this::hurry);
      nextHook();
    }
  }

  private void nextHook() {
    int current = ++step;
    Consumer<Runnable> hook = hooks.poll();
    if (hook == null) {
      linger();
      return;
    }
    Runnable finished =
        () ->
            engine.schedule(
                0,
                Timer.ONCE,
                () -> {
                  if (step == current) {
                    nextHook();
                  }
                });
    try {
      hook.accept(finished);
    } catch (Throwable failure) {
      engine.incidents.failed("protocol", failure);
      finished.run();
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
    step++;
    while (!hooks.isEmpty()) {
      engine.guard(() -> hooks.remove().accept(() -> {}));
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
}
