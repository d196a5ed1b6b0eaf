package io.gossipblocks.runtime.internal.loop;

import io.gossipblocks.runtime.internal.engine.Event;
import io.gossipblocks.runtime.internal.engine.EventHeap;
import io.gossipblocks.runtime.internal.engine.Host;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A protocol thread. Each turn it reads the sockets that are ready, runs submitted tasks and due
 * timers, and then sends what they have queued. Methods are for that thread unless they say so.
 */
public final class Reactor {
  /** Marks the end of a turn's tasks, so that a stream of them cannot starve sockets and timers. */
  @SuppressWarnings("UnnecessaryLambda") // Its identity is the mark.
  private static final Runnable END_OF_TURN = () -> {};

  private static final long ORIGIN = System.nanoTime();

  final Workers workers;
  final Lane listeners;
  final Lane completions;
  final Lane resolutions;
  private final Selector selector;
  private final Thread thread;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> atEndOfTurn = new ArrayDeque<>();
  private final EventHeap timers = new EventHeap();
  private final AtomicBoolean asleep = new AtomicBoolean();
  private long sequence;
  private volatile boolean stopped;

  Reactor(String name) {
    try {
      selector = Selector.open();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot open the event loop's selector", e);
    }
    workers = new Workers(name + "-worker");
    listeners = new Lane(this, workers);
    completions = new Lane(this, workers);
    resolutions = new Lane(this, workers);
    thread = new Thread(this::run, name);
    thread.setDaemon(false);
    thread.start();
  }

  /** Any thread. */
  static long nanoTime() {
    return System.nanoTime() - ORIGIN;
  }

  /** Returns whether the caller is this reactor's thread. */
  public boolean isCurrent() {
    return Thread.currentThread() == thread;
  }

  /** Runs a task in a later turn, or returns false if there will be none. Any thread. */
  boolean submit(Runnable task) {
    tasks.add(task);
    if (stopped && tasks.remove(task)) {
      return false;
    }
    if (asleep.get() && asleep.getAndSet(false)) {
      selector.wakeup();
    }
    return true;
  }

  /** Runs a quick task on the reactor, waits for it, and throws what it throws. Any thread. */
  public <T extends @Nullable Object> T call(Supplier<T> task) {
    if (isCurrent()) {
      return task.get();
    }
    try {
      return CompletableFuture.supplyAsync(task, this::submitOrThrow).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private void submitOrThrow(Runnable task) {
    if (!submit(task)) {
      throw new IllegalStateException("the node is closed");
    }
  }

  void schedule(Event event, long delayNanos) {
    event.stamp(nanoTime() + delayNanos, sequence++);
    timers.add(event);
  }

  void cancel(Event event) {
    timers.remove(event);
  }

  /** Lets go of a closed node, which a distant timer would otherwise keep in memory. */
  void forgetTimersOf(Host host) {
    timers.removeIf(event -> event.host() == host);
  }

  void atEndOfTurn(Runnable task) {
    atEndOfTurn.add(task);
  }

  /** Runs a reader in each turn in which a channel has something to read. Any thread. */
  public void watch(SelectableChannel channel, Runnable reader) throws ClosedChannelException {
    channel.register(selector, SelectionKey.OP_READ, reader);
    selector.wakeup();
  }

  /** Waits until closed channels have freed their ports, which takes a selection. Any thread. */
  public void awaitSelection() {
    if (!isCurrent()) {
      call(this::poll);
    }
  }

  /** Ends the threads, after what has been submitted. Any thread. */
  void stop() {
    stopped = true;
    selector.wakeup();
    if (!isCurrent()) {
      Workers.join(thread, Long.MAX_VALUE);
      workers.awaitIdleThreads();
    }
  }

  private void run() {
    try (selector) {
      while (!stopped || !tasks.isEmpty()) {
        turn();
      }
    } catch (IOException e) {
      report(e);
    } finally {
      stopped = true;
      workers.shutdown();
    }
  }

  private void turn() throws IOException {
    // A protocol that interrupts this thread would otherwise close every socket on it.
    boolean unused = Thread.interrupted();
    asleep.set(true);
    long idle = timers.nextTime() - nanoTime();
    if (idle <= 0 || !tasks.isEmpty() || stopped) {
      poll();
    } else {
      selector.select(this::read, idle / 1_000_000 + 1);
    }
    asleep.set(false);
    // All that was read is handled before more is: a backlog here would only grow stale.
    tasks.add(END_OF_TURN);
    for (Runnable task = tasks.poll(); task != END_OF_TURN; task = tasks.poll()) {
      guard(task);
    }
    for (long now = nanoTime(); timers.nextTime() <= now; ) {
      guard(timers.poll()::fire);
    }
    while (!atEndOfTurn.isEmpty()) {
      guard(atEndOfTurn.poll());
    }
  }

  private int poll() {
    try {
      return selector.selectNow(this::read);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void read(SelectionKey key) {
    asleep.set(false);
    guard((Runnable) key.attachment());
  }

  private static void guard(@Nullable Runnable task) {
    try {
      if (task != null) {
        task.run();
      }
    } catch (Throwable failure) {
      report(failure);
    }
  }

  private static void report(Throwable failure) {
    LoggerFactory.getLogger(Reactor.class).error("The event loop met a fault", failure);
  }
}
