package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Subscription;
import org.jspecify.annotations.Nullable;

/** A protocol's task, due once or periodically. */
final class Timer extends Event implements Subscription {
  static final long ONCE = 0;

  private final Engine engine;
  private final long period;
  private @Nullable Runnable task;

  Timer(Engine engine, long period, Runnable task) {
    this.engine = engine;
    this.period = period;
    this.task = task;
  }

  @Override
  public @Nullable Host host() {
    // Most retry timers are cancelled, and need not fetch a cold engine only to do nothing.
    return task == null ? null : engine.host;
  }

  @Override
  public void fire() {
    Runnable due = task;
    if (due == null || engine.isClosed()) {
      return;
    }
    if (period != ONCE) {
      // Missed periods are skipped, and the next run is at least half a period away.
      long untilNext = period - engine.host.lateness(this) % period;
      engine.host.schedule(this, untilNext > period / 2 ? untilNext : untilNext + period);
    }
    engine.guard(due);
  }

  @Override
  public void close() {
    task = null;
    engine.host.cancel(this);
  }
}
