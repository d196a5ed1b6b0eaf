package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.History.Outcome;
import io.gossipblocks.store.HistoryChecker.Violation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Records what callers see under faults, and holds it to the promises of docs/store.md. */
class PromisesTest {
  private static final long SEED = Long.getLong("seed", 1);

  @Test
  void everyPromiseHoldsUnderLossDuplicationAndWrongClocks() {
    Cluster cluster = Cluster.of(8, SEED, store -> store);
    cluster.sim.network().loss(0.05).duplication(0.1);
    cluster.sim.node(1).shiftClock(Duration.ofDays(1));
    cluster.sim.node(2).shiftClock(Duration.ofDays(-1));
    cluster.sim.node(3).shiftClock(Duration.ofSeconds(5));
    History history = run(cluster, keys(20), 60, 60, cycle -> {});

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    assertThat(history.count(Outcome.DONE)).isEqualTo(history.calls.size());
    assertThat(cluster.count("store.restamps")).isPositive();
    assertThat(cluster.count("store.read-repairs")).isPositive();
  }

  @Test
  void writingAllCopiesKeepsReadsOfOneFresh() {
    Cluster cluster = Cluster.of(6, SEED, store -> store.writeQuorum(3).readQuorum(1));
    cluster.sim.network().loss(0.05).duplication(0.1);
    cluster.sim.node(1).shiftClock(Duration.ofDays(1));
    History history = run(cluster, keys(10), 30, 40, cycle -> {});

    assertThat(HistoryChecker.check(history.calls))
        .allMatch(violation -> violation.promise() == HistoryChecker.Promised.MONOTONIC);
    assertThat(history.count(Outcome.DONE)).isEqualTo(history.calls.size());
  }

  @Test
  void everyPromiseHoldsWhileThreeNodesRestartAndTheirDisksFillInTurn() {
    Cluster cluster = Cluster.of(3, SEED, store -> store);
    cluster.sim.network().loss(0.05);
    History history =
        run(
            cluster,
            keys(20),
            90,
            30,
            cycle -> {
              for (SimNode node : cluster.sim.liveNodes()) {
                cluster.storage(node).full = cycle < 80 && (cycle / 4 + node.index()) % 5 < 2;
              }
              if (cycle % 10 == 5) {
                cluster.sim.node(cycle / 10 % 3).restart();
              }
            });

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    assertThat(history.count(Outcome.UNCERTAIN)).isPositive();
    assertThat(history.count(Outcome.DONE)).isGreaterThan(history.calls.size() / 2);
  }

  @Test
  void nothingIsLostOrRevivedByJoinsLeavesCrashesPausesAndAPartition() {
    Cluster cluster = Cluster.of(16, SEED, store -> store);
    Simulator sim = cluster.sim;
    sim.network().loss(0.05);
    History history =
        run(
            cluster,
            keys(200),
            200,
            15,
            cycle -> {
              switch (cycle) {
                case 10 -> sim.addNodes(8);
                case 30, 35 -> sim.randomNode().leave();
                case 50, 180 -> sim.randomNode().crash();
                case 75 -> sim.randomNode().pause(Duration.ofSeconds(30));
                case 80 -> sim.randomNode().restartElsewhere();
                case 110 -> sim.network().partition(node -> node.index() % 2 == 0);
                case 150 -> sim.network().heal();
                default -> {}
              }
            });

    assertThat(lasting(HistoryChecker.check(history.calls))).isEmpty();
    assertThat(history.count(Outcome.DONE)).isGreaterThan(history.calls.size() * 8L / 10);
  }

  @Test
  @Tag("soak")
  void twoHundredNodesKeepTwentyThousandKeysWhileAllAreReplaced() {
    Cluster cluster =
        new Cluster(Simulator.builder().seed(SEED).wireMode(false).build(), Symphony::over, s -> s)
            .grow(200);
    Simulator sim = cluster.sim;
    sim.network().loss(0.05);
    List<String> keys = keys(20_000);
    History history = new History(cluster);
    keys.forEach(key -> history.put(sim.randomNode(), key));
    sim.runCycles(10);
    List<SimNode> founders = new ArrayList<>(sim.liveNodes());
    Collections.shuffle(founders, new Random(SEED));
    // One node in ten cycles is 0.05% a cycle, and taking founders leaves none after 2,000.
    for (SimNode founder : founders) {
      founder.crash();
      sim.addNode();
      for (int cycle = 0; cycle < 10; cycle++) {
        history.scatter(20, keys);
        sim.runCycles(1);
      }
    }
    finish(cluster, history, keys);

    List<Violation> violations = HistoryChecker.check(history.calls);
    System.out.printf(
        "seed %d: %d calls, %d failed, %d uncertain, %d stale reads, %d lost or revived%n",
        SEED,
        history.calls.size(),
        history.count(Outcome.FAILED),
        history.count(Outcome.UNCERTAIN),
        violations.size() - lasting(violations).size(),
        lasting(violations).size());
    assertThat(lasting(violations)).isEmpty();
    assertThat(keys).allMatch(key -> cluster.nodesWithCopyOf(key).size() == 3);
    assertThat(history.count(Outcome.DONE)).isGreaterThan(history.calls.size() * 99L / 100);
  }

  private static History run(
      Cluster cluster, List<String> keys, int cycles, int callsPerCycle, IntConsumer faults) {
    History history = new History(cluster);
    keys.forEach(key -> history.put(cluster.sim.randomNode(), key));
    cluster.sim.runCycles(3);
    for (int cycle = 0; cycle < cycles; cycle++) {
      faults.accept(cycle);
      history.scatter(callsPerCycle, keys);
      cluster.sim.runCycles(1);
    }
    finish(cluster, history, keys);
    return history;
  }

  private static void finish(Cluster cluster, History history, List<String> keys) {
    cluster.sim.runCycles(30);
    cluster.settle();
    cluster.awaitInPlace(keys);
    history.readSettled(keys);
  }

  private static List<Violation> lasting(List<Violation> violations) {
    return violations.stream()
        .filter(violation -> !HistoryChecker.WHILE_STABLE.contains(violation.promise()))
        .toList();
  }

  private static List<String> keys(int count) {
    return IntStream.range(0, count).mapToObj(i -> "key" + i).toList();
  }
}
