package io.gossipblocks.membership;

import static io.gossipblocks.api.MemberChange.Kind.FAILED;
import static io.gossipblocks.api.MemberChange.Kind.JOINED;
import static io.gossipblocks.api.MemberChange.Kind.LEFT;
import static io.gossipblocks.api.MemberChange.Kind.SUSPECTED;
import static io.gossipblocks.api.MemberChange.Kind.UPDATED;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Health;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Topology;
import io.gossipblocks.sim.Traffic;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The figures that the docs promise, at any size. Each test prints its own. {@code -Dseeds=1,2,3}
 * chooses the seeds.
 */
abstract class Promises {
  abstract int size();

  /** Returns how many nodes have a faulty network. */
  abstract int faulty();

  static LongStream seeds() {
    return Stream.of(System.getProperty("seeds", "1").split(",")).mapToLong(Long::parseLong);
  }

  private void print(long seed, String format, Object... figures) {
    System.out.printf(
        Locale.ROOT, "%d nodes, seed %d: %s%n", size(), seed, format.formatted(figures));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aCrashIsKnownToAllWithinEightSecondsAndALeaveOrATagWithinOne(long seed) {
    Cluster cluster = Cluster.settled(seed, size());
    LongSummaryStatistics crash = new LongSummaryStatistics();
    LongSummaryStatistics leave = new LongSummaryStatistics();
    LongSummaryStatistics tag = new LongSummaryStatistics();
    for (int i = 0; i < 5; i++) {
      SimNode node = cluster.sim.randomNode();
      Members members = cluster.lists.on(node);
      tag.accept(
          cluster.timeUntilAllHear(node, UPDATED, () -> members.setTag("a", "b")).toMillis());
      leave.accept(cluster.timeUntilAllHear(node, LEFT, node::leave).toMillis());
      node = cluster.sim.randomNode();
      crash.accept(cluster.timeUntilAllHear(node, FAILED, node::crash).toMillis());
    }

    print(
        seed,
        "slowest of five, ms: crash %d, leave %d, tag %d",
        crash.getMax(),
        leave.getMax(),
        tag.getMax());
    assertThat(crash.getMax()).isLessThan(8000);
    assertThat(leave.getMax()).isLessThan(1000);
    assertThat(tag.getMax()).isLessThan(1000);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void sixHundredCyclesAtTwentyPercentLossFailNobody(long seed) {
    Cluster cluster = Cluster.settled(seed, size());
    cluster.sim.network().loss(0.2);
    cluster.sim.runCycles(600);

    long suspicions =
        cluster.sim.liveNodes().stream()
            .mapToLong(node -> node.counters().getOrDefault("members.suspicions", 0L))
            .sum();
    print(seed, "%d failures, %d suspicions", cluster.events(FAILED).size(), suspicions);
    assertThat(cluster.events(FAILED)).isEmpty();
    // A probe fails with 0.36 · (0.36 · 0.59³)³, and lost nacks void a few.
    assertThat((double) suspicions).isLessThan(5 + 2 * 600 * size() * 1.5e-4);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void nodesThatAreDeafByTurnsHarmNobodyAndDoNotFlap(long seed) {
    Cluster cluster = Cluster.settled(seed, size());
    cluster.runDeafByTurns(node -> node.index() >= size() - faulty(), 300);

    requireNoHarm(seed, cluster, "deaf");
    assertThat(cluster.story(0, size() - 1)).containsExactly(SUSPECTED, FAILED, JOINED, FAILED);
    cluster.sim.runCycles(3);
    SimNode shutOut = cluster.sim.node(size() - 1);
    assertThat(shutOut.health().status()).isEqualTo(Health.Status.JOINING);
    cluster.awaitWhole(40);
    assertThat(shutOut.health().isHealthy()).isTrue();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void nodesThatLoseMostOfWhatTheySendHarmNobodyAndDoNotFlap(long seed) {
    Cluster cluster = Cluster.settled(seed, size());
    for (int index = size() - faulty(); index < size(); index++) {
      cluster.sim.node(index).link().loss(0.8, 0);
    }
    cluster.sim.runCycles(300);

    requireNoHarm(seed, cluster, "lossy");
  }

  private void requireNoHarm(long seed, Cluster cluster, String fault) {
    int healthy = size() - faulty();
    long failed = cluster.events(FAILED).stream().filter(e -> e.subject() < healthy).count();
    long changes =
        Collections.max(
            cluster.events.stream()
                .collect(
                    Collectors.groupingBy(
                        e -> e.observer() * size() + e.subject(), Collectors.counting()))
                .values());
    print(seed, "%s: %d healthy failed, at most %d changes of one member", fault, failed, changes);
    assertThat(failed).isZero();
    assertThat(changes).isLessThanOrEqualTo(4);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void allListsAreWholeSoonAfterALongPartitionAndItsEndEvictsNobody(long seed) {
    Cluster cluster = Cluster.settled(seed, size());
    // The other side is still retained after the first, and forgotten after the last.
    for (int length : size() > 100 ? List.of(300) : List.of(30, 300, 700)) {
      cluster.sim.network().partition(node -> node.index() < size() * 3 / 10);
      cluster.sim.runCycles(length);
      assertThat(cluster.on(0).all()).hasSize(size() * 3 / 10);
      assertThat(cluster.events(FAILED))
          .allMatch(e -> e.observer() < size() * 3 / 10 != e.subject() < size() * 3 / 10);
      cluster.events.clear();
      cluster.sim.network().heal();
      Duration start = cluster.sim.elapsed();
      cluster.awaitWhole(15);

      print(
          seed,
          "whole %d cycles after a partition of %d",
          cluster.sim.elapsed().minus(start).toSeconds(),
          length);
      cluster.sim.runCycles(10);
      assertThat(cluster.events(FAILED)).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void idleBytesAreTheSameAsAmong64(long seed) {
    double few = idleBytes(seed, 64);
    double many = idleBytes(seed, size());

    print(seed, "%.1f idle bytes a node and cycle, and %.1f among 64", many, few);
    // A ping with a digest, an ack, and a digest, each in an envelope of 31 bytes.
    assertThat(few).isBetween(130.0, 150.0);
    assertThat(many).isBetween(0.99 * few, 1.01 * few);
  }

  /** Over a sampler that sends nothing, all traffic is the list's. */
  private static double idleBytes(long seed, int size) {
    Simulator sim = Simulator.builder().seed(seed).wireMode(false).build();
    sim.addNodes(size);
    Deployment<PeerSampler> graph = Topology.complete(size).deployOn(sim);
    sim.deploy(node -> node.install(Membership.over(graph.on(node))));
    sim.runCycles(20);
    Traffic before = sim.network().traffic();
    sim.runCycles(20);
    return sim.network().traffic().minus(before).bytes() / 20.0 / size;
  }
}
