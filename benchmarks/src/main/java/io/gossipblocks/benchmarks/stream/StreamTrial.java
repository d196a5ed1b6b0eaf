package io.gossipblocks.benchmarks.stream;

import static io.gossipblocks.benchmarks.Trial.report;
import static io.gossipblocks.benchmarks.Trial.seconds;

import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Takes the library and the number of nodes. One node publishes as fast as it is let. */
public final class StreamTrial {
  private static final int PAYLOAD_BYTES = 100;
  private static final int PERIODS = 12;

  private final List<AtomicLong> heard = new ArrayList<>();

  private StreamTrial() {}

  public static void main(String[] arguments) {
    int size = Integer.parseInt(arguments[1]);
    boolean isOurs = !arguments[0].equals("jgroups");
    Trial.run(
        () -> {
          long lost =
              new StreamTrial().measure(isOurs ? new GossipGroup() : new JGroupsGroup(size), size);
          if (lost != 0 && isOurs && !Trial.isReleased()) {
            throw new IllegalStateException("a node did not hear " + lost + " accepted messages");
          }
        });
  }

  /** Returns how many accepted messages the worst node never heard. */
  private long measure(Group group, int size) throws Exception {
    for (int i = 0; i < size; i++) {
      AtomicLong count = new AtomicLong();
      heard.add(count);
      group.add(count::incrementAndGet);
    }
    Probe.await("the nodes to join", group::isFormed);

    CompletableFuture<double[]> watched =
        CompletableFuture.supplyAsync(this::watch, task -> new Thread(task).start());
    while (!watched.isDone()) {
      group.publish(new byte[PAYLOAD_BYTES]);
    }
    long accepted = group.accepted();
    long end = System.nanoTime() + Duration.ofSeconds(10).toNanos();
    while (fewestHeard() < accepted && System.nanoTime() < end) {
      Probe.pause(Duration.ofMillis(50));
    }

    double[] rates = watched.join();
    report("messages/s that every node hears", Arrays.stream(rates).average().orElseThrow());
    report("messages/s, the median 5 s", Probe.median(rates));
    report("messages/s, the slowest 5 s", Arrays.stream(rates).min().orElseThrow());
    report(
        "accepted messages that the worst node lacks 10 s later",
        (double) (accepted - fewestHeard()));
    return accepted - fewestHeard();
  }

  /** Returns the rate of the node that is furthest behind, in each period after a warm-up. */
  private double[] watch() {
    Probe.pause(seconds(5));
    double[] rates = new double[PERIODS];
    for (int i = 0; i < PERIODS; i++) {
      long start = System.nanoTime();
      long before = fewestHeard();
      Probe.pause(seconds(5));
      rates[i] = (fewestHeard() - before) / Probe.secondsSince(start);
    }
    return rates;
  }

  private long fewestHeard() {
    return heard.stream().mapToLong(AtomicLong::get).min().orElseThrow();
  }
}
