package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import org.jspecify.annotations.Nullable;

/** A protocol's task, due once or periodically. */
final class Timer extends OwnedEvent implements Subscription, Prefetchable {
  static final long ONCE = 0;

  private final long period;
  private @Nullable Runnable task;

  /** Null once it is closed. Finding it through the owner would take two cache misses. */
  private @Nullable Host host;

  Timer(Installation owner, long period, Runnable task) {
    super(owner);
    this.period = period;
    this.task = task;
    this.host = owner.engine.host;
  }

  @Override
  public @Nullable Host host() {
    return host;
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    ahead.fetch(owner);
    ahead.follow(task, null);
  }

  @Override
  public void fire() {
    Runnable due = task;
    if (due == null || owner.hasEnded()) {
      return;
    }
    Engine engine = owner.engine;
    if (period == ONCE) {
      owner.forget(this);
    } else {
      // Missed periods are skipped, and the next run is at least half a period away.
      long untilNext = period - engine.host.lateness(this) % period;
      engine.host.schedule(this, untilNext > period / 2 ? untilNext : untilNext + period);
    }
    engine.guard(due);
  }

  @Override
  public void close() {
    task = null;
    host = null;
    owner.forget(this);
    owner.engine.host.cancel(this);
  }

  @Override
  void revoke() {
    close();
  }
}
