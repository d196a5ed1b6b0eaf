package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A task that is due at most once at a time. */
final class Alarm {
  private final ProtocolContext context;
  private final Runnable task;
  private @Nullable Subscription timer;
  private long dueAt;

  Alarm(ProtocolContext context, Runnable task) {
    this.context = context;
    this.task = task;
  }

  /** Has the task run after this time, unless it is due sooner. */
  void within(long nanos) {
    long at = context.nanoTime() + nanos;
    if (timer == null || at < dueAt) {
      cancel();
      dueAt = at;
      timer = context.after(Duration.ofNanos(nanos), this::ring);
    }
  }

  boolean isSet() {
    return timer != null;
  }

  void cancel() {
    if (timer != null) {
      timer.close();
      timer = null;
    }
  }

  private void ring() {
    timer = null;
    task.run();
  }
}
