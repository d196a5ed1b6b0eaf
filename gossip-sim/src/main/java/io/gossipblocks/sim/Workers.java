package io.gossipblocks.sim;

import io.gossipblocks.api.internal.Prefetcher;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Shares short jobs out among the caller and some further threads. Those poll between jobs, since
 * waking a thread takes longer than a job does, and they end when none has come for a while. So
 * there is nothing to close.
 */
final class Workers {
  private static final long IDLE_NANOS = 5_000_000;

  /** The caller's. Each thread gives its own to the jobs that it runs. */
  final Prefetcher prefetcher = new Prefetcher();

  private final int maxHelpers;
  private final Queue<Consumer<Prefetcher>> jobs = new ConcurrentLinkedQueue<>();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final AtomicInteger helpers = new AtomicInteger();

  /** Takes the number of threads, with the caller's. */
  Workers(int threads) {
    this.maxHelpers = threads - 1;
  }

  /** Queues a job, which must not throw. */
  void submit(Consumer<Prefetcher> job) {
    int waiting = unfinished.incrementAndGet();
    jobs.add(job);
    if (helpers.get() < Math.min(maxHelpers, waiting - 1)) {
      helpers.incrementAndGet();
      Thread helper = new Thread(this::help, "gossip-simulator");
      helper.setDaemon(true);
      helper.start();
    }
  }

  /** Works until all jobs are done. All that they wrote is then visible to the caller. */
  void finish() {
    workUntil(() -> unfinished.get() == 0);
  }

  /** Works, or waits for the others, until a condition holds. */
  void workUntil(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      runOne(prefetcher);
    }
  }

  private void help() {
    Prefetcher own = new Prefetcher();
    long workedAt = System.nanoTime();
    while (System.nanoTime() - workedAt < IDLE_NANOS) {
      if (runOne(own)) {
        workedAt = System.nanoTime();
      }
    }
    helpers.decrementAndGet();
  }

  @SuppressWarnings("ThreadPriorityCheck") // On a busy machine, others can use the core.
  private boolean runOne(Prefetcher own) {
    Consumer<Prefetcher> job = jobs.poll();
    if (job == null) {
      Thread.yield();
      return false;
    }
    job.accept(own);
    unfinished.decrementAndGet();
    return true;
  }
}
