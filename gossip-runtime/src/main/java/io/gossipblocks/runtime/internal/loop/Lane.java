package io.gossipblocks.runtime.internal.loop;

import io.gossipblocks.runtime.internal.engine.Event;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks that are usually quick, but may block, off the reactor. One worker takes them in turn.
 * If it sticks while others wait, a new one takes over, so a thousand nodes need one thread and yet
 * no task can hold up the rest.
 */
final class Lane extends Event {
  private static final long STUCK_NANOS = 10_000_000;

  private final Reactor reactor;
  private final Executor workers;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicReference<@Nullable Worker> current = new AtomicReference<>();
  private final AtomicLong started = new AtomicLong();
  private long startedAtLastWatch;
  private boolean wakeIsDue;
  private boolean watching;

  Lane(Reactor reactor, Executor workers) {
    this.reactor = reactor;
    this.workers = workers;
  }

  /** For the reactor's thread. A worker is woken once a turn, not once a task. */
  void add(Runnable task) {
    tasks.add(task);
    if (!wakeIsDue) {
      wakeIsDue = true;
      reactor.atEndOfTurn(this::wake);
    }
  }

  private void wake() {
    wakeIsDue = false;
    Worker worker = new Worker();
    if (current.compareAndSet(null, worker)) {
      workers.execute(worker);
    }
    watch();
  }

  private void watch() {
    if (!watching && !tasks.isEmpty()) {
      watching = true;
      startedAtLastWatch = started.get();
      reactor.schedule(this, STUCK_NANOS);
    }
  }

  @Override
  public void fire() {
    watching = false;
    Worker worker = current.get();
    if (!tasks.isEmpty()
        && started.get() == startedAtLastWatch
        && worker != null
        && worker.inTask) {
      current.set(null);
      wake();
    }
    watch();
  }

  private final class Worker implements Runnable {
    volatile boolean inTask;

    @Override
    public void run() {
      while (current.get() == this) {
        Runnable task = tasks.poll();
        if (task != null) {
          started.incrementAndGet();
          inTask = true;
          task.run();
          inTask = false;
          boolean unused = Thread.interrupted();
        } else if (current.compareAndSet(this, null) && !tasks.isEmpty()) {
          current.compareAndSet(null, this);
        }
      }
    }
  }
}
