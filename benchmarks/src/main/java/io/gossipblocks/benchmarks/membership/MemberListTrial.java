package io.gossipblocks.benchmarks.membership;

import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Takes the work, the library and the number of nodes. Both libraries run the same steps. */
public final class MemberListTrial {
  private static final int LONGEST_PAUSE = 30;

  private final Lists lists;
  private final int size;
  private final AtomicInteger listed = new AtomicInteger();
  private final AtomicInteger failures = new AtomicInteger();
  private final AtomicLong lastFailure = new AtomicLong();

  private MemberListTrial(Lists lists, int size) {
    this.lists = lists;
    this.size = size;
  }

  public static void main(String[] arguments) {
    boolean pauses = arguments[0].equals("pause");
    boolean isOurs = !arguments[1].equals("serf");
    int size = Integer.parseInt(arguments[2]);
    Trial.run(
        () -> {
          if (isOurs && Trial.isReleased()) {
            return;
          }
          double sampler = isOurs && !pauses ? samplerBytes(size) : 0;
          try (Lists lists = isOurs ? new GossipLists(true, pauses) : new SerfLists()) {
            MemberListTrial trial = new MemberListTrial(lists, size);
            trial.start();
            if (pauses) {
              trial.pause();
            } else {
              double total = idleBytes(size);
              Trial.report("idle bytes per node and second, the list's", total - sampler);
              Trial.report("idle bytes per node and second, in all", total);
              trial.crash();
            }
          }
        });
  }

  private static double samplerBytes(int size) throws IOException {
    try (Lists samplers = new GossipLists(false, false)) {
      for (int i = 0; i < size; i++) {
        samplers.add(joined -> {}, failed -> {});
      }
      return idleBytes(size);
    }
  }

  private static double idleBytes(int size) {
    Probe.pause(Trial.seconds(15));
    return MembershipTrial.idleBytesPerSecond() / size;
  }

  private void start() throws IOException {
    for (int i = 0; i < size; i++) {
      lists.add(
          joined -> listed.incrementAndGet(),
          failed -> {
            lastFailure.accumulateAndGet(System.nanoTime(), Math::max);
            failures.incrementAndGet();
          });
    }
    Probe.await("all to see all", () -> listed.get() >= size * (size - 1));
  }

  private void crash() {
    double[] seconds = new double[Trial.scaled(3, 1)];
    for (int i = 0; i < seconds.length; i++) {
      int survivors = size - 1 - i;
      failures.set(0);
      long start = System.nanoTime();
      lists.crash(survivors);
      Probe.await("a crash to be known", () -> failures.get() >= survivors);
      seconds[i] = (lastFailure.get() - start) / 1e9;
      Probe.pause(Duration.ofMillis(1300));
    }
    Trial.report("s until a crash is known to all, median", Probe.median(seconds));
  }

  /** Pauses one node after another, each a second longer, until one is failed. */
  private void pause() throws IOException, InterruptedException {
    int seconds = 1;
    for (; seconds < LONGEST_PAUSE && failures.get() == 0; seconds++) {
      Probe.pause(Trial.seconds(2));
      lists.pause(1 + seconds % (size - 1), Duration.ofSeconds(seconds + 1));
      Probe.pause(Duration.ofSeconds(1));
    }
    Trial.report("s of pause survived", seconds - 1);
  }
}
