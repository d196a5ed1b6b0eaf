package io.gossipblocks.api.internal;

import io.gossipblocks.api.ProtocolContext;
import java.time.Duration;

/** Runs a task soon after each request, but at most once in a time, so that a burst is one run. */
public final class Throttle {
  private final ProtocolContext context;
  private final long gap;
  private final Runnable task;
  private long notBefore;
  private boolean isDue;

  public Throttle(ProtocolContext context, Duration gap, Runnable task) {
    this.context = context;
    this.gap = gap.toNanos();
    this.task = task;
  }

  public void request() {
    requestAfter(Duration.ZERO);
  }

  /** Asks for a run after a delay, unless one is due already. */
  public void requestAfter(Duration delay) {
    if (!isDue) {
      isDue = true;
      long wait = Math.max(delay.toNanos(), notBefore - context.nanoTime());
      context.after(Duration.ofNanos(wait), this::run);
    }
  }

  private void run() {
    isDue = false;
    notBefore = context.nanoTime() + gap;
    task.run();
  }
}
