package io.gossipblocks.benchmarks.membership;

import static io.gossipblocks.benchmarks.Trial.report;
import static io.gossipblocks.benchmarks.Trial.seconds;

import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Takes the work, the kind of node and their number. Both libraries run the same steps. */
public final class MembershipTrial {
  private static final int PAYLOAD_BYTES = 100;

  private final Members members;
  private final int size;
  private final AtomicInteger deliveries = new AtomicInteger();
  private final AtomicLong lastDelivery = new AtomicLong();

  private MembershipTrial(String kind, int size) {
    this.members = kind.equals("scalecube") ? new ScalecubeMembers() : new GossipMembers(kind);
    this.size = size;
  }

  public static void main(String[] arguments) {
    long start = System.nanoTime();
    Trial.run(
        () -> {
          MembershipTrial trial = new MembershipTrial(arguments[1], Integer.parseInt(arguments[2]));
          switch (arguments[0]) {
            case "startup" -> trial.startup(start);
            case "join" -> trial.join(start);
            case "see-all" -> trial.seeAll(start);
            case "footprint" -> trial.footprint();
            case "idle" -> trial.idle();
            case "broadcast" -> trial.broadcast();
            default -> throw new IllegalArgumentException("no such work: " + arguments[0]);
          }
        });
  }

  private void startup(long start) {
    add(1);
    report("ms to a started node", 1e3 * Probe.secondsSince(start));
  }

  private void join(long start) {
    add(size);
    awaitAll("the size", node -> Math.abs(members.sizeAt(node) - size) <= size / 10.0);
    report("s until all know the size within 10%", Probe.secondsSince(start));
  }

  private void seeAll(long start) {
    if (!Trial.isReleased()) {
      add(size);
      awaitAll("all to see all", node -> members.sizeAt(node) == size);
      report("s until all see all", Probe.secondsSince(start));
    }
  }

  /** The first node is left out, since it pays for the classes and for what all nodes share. */
  private void footprint() {
    add(1);
    long heap = Probe.liveHeapBytes();
    int threads = Probe.threads();
    add(size - 1);
    settle();
    report("KiB of heap per node", (Probe.liveHeapBytes() - heap) / 1024.0 / (size - 1));
    report("threads per node", (Probe.threads() - threads) / (size - 1.0));
  }

  private void idle() {
    add(size);
    settle();
    report("idle bytes per node and second", idleBytesPerSecond() / size);
  }

  private void broadcast() {
    add(size);
    settle();
    broadcasts(Trial.scaled(10, 1), Duration.ZERO); // Warms the code.
    Probe.pause(seconds(15));
    double idle = idleBytesPerSecond();
    int count = Trial.scaled(11, 2);
    long start = System.nanoTime();
    long bytes = Probe.sentBytes();
    double[] millis = broadcasts(count, seconds(2));
    Probe.pause(seconds(15)); // Both libraries go on sending after the last node has heard.
    double extra = Probe.sentBytes() - bytes - idle * Probe.secondsSince(start);
    report("ms until a broadcast reaches all, median", Probe.median(millis));
    report("bytes per node and broadcast", extra / count / size);
  }

  private double[] broadcasts(int count, Duration gap) {
    double[] millis = new double[count];
    Random random = new Random(count);
    for (int i = 0; i < count; i++) {
      byte[] payload = new byte[PAYLOAD_BYTES];
      random.nextBytes(payload);
      deliveries.set(0);
      long start = System.nanoTime();
      members.broadcast(random.nextInt(size), payload);
      Probe.await("a broadcast to reach all", () -> deliveries.get() >= size - 1);
      millis[i] = (lastDelivery.get() - start) / 1e6;
      Probe.pause(gap);
    }
    return millis;
  }

  private void add(int count) {
    for (int i = 0; i < count; i++) {
      members.add(
          () -> {
            lastDelivery.accumulateAndGet(System.nanoTime(), Math::max);
            deliveries.incrementAndGet();
          });
    }
  }

  private void settle() {
    awaitAll("the nodes to join", node -> members.hasJoined(node, size));
    Probe.pause(seconds(30));
  }

  private void awaitAll(String what, IntPredicate condition) {
    Probe.await(what, () -> IntStream.range(0, size).allMatch(condition));
  }

  static double idleBytesPerSecond() {
    long start = System.nanoTime();
    long bytes = Probe.sentBytes();
    Probe.pause(seconds(30));
    return (Probe.sentBytes() - bytes) / Probe.secondsSince(start);
  }
}
