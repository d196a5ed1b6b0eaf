package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;
import io.gossipblocks.runtime.internal.engine.Host;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Virtual time. Each event is one turn of its node, after which that node's messages leave. */
final class Scheduler {
  /** From so many nodes on, prefetching saves more than it costs. */
  private static final int MANY_NODES = 1000;

  private final EventQueue queue = new EventQueue();
  private final Queue<SimHost> unflushed = new ArrayDeque<>();
  private @Nullable Lookahead lookahead;
  private long now;
  private boolean running;
  private @Nullable RuntimeException failure;

  long now() {
    return now;
  }

  long nextSequence() {
    return queue.nextSequence();
  }

  void schedule(Event event, long delay) {
    queue.add(event, now + delay);
  }

  /** Schedules a task, which waits while its node, if it has one, is paused. */
  void schedule(@Nullable Host host, long delay, Runnable task) {
    schedule(new Task(host, task), delay);
  }

  void onPopulation(int nodes) {
    queue.present.prefetches = nodes >= MANY_NODES;
  }

  void flushAfterTurn(SimHost host) {
    unflushed.add(host);
  }

  /** Ends the run with an exception, after this turn. */
  void abort(RuntimeException why) {
    if (failure == null) {
      failure = why;
    }
  }

  /** Runs until a time, or until a condition holds after some turn; returns whether it does. */
  boolean run(long until, BooleanSupplier condition, @Nullable Lookahead lookahead) {
    if (running) {
      throw new IllegalStateException(
          "the simulator is running: a listener or task cannot run it or await a future");
    }
    running = true;
    this.lookahead = lookahead;
    try {
      for (endTurn(); !condition.getAsBoolean(); endTurn()) {
        Event event = queue.poll(until, lookahead);
        if (event == null) {
          now = until;
          return false;
        }
        now = event.time();
        if (lookahead != null && !event.isLocal()) {
          settle();
        }
        if (!(event.host() instanceof SimHost host && host.defer(event))) {
          event.fire();
        }
      }
      return true;
    } finally {
      settle();
      running = false;
    }
  }

  /** Waits until no node runs on another thread, before something that any of them may see. */
  void settle() {
    if (lookahead != null) {
      lookahead.settle();
    }
  }

  void endTurn() {
    for (SimHost host = unflushed.poll(); host != null; host = unflushed.poll()) {
      host.engine.flush();
    }
    RuntimeException thrown = failure;
    if (thrown != null) {
      failure = null;
      throw thrown;
    }
  }

  private static final class Task extends Event {
    private final @Nullable Host host;
    private final Runnable task;

    Task(@Nullable Host host, Runnable task) {
      this.host = host;
      this.task = task;
    }

    @Override
    public @Nullable Host host() {
      return host;
    }

    @Override
    public void fire() {
      task.run();
    }
  }
}
