package io.gossipblocks.aggregation;

import static io.gossipblocks.aggregation.Cluster.results;
import static io.gossipblocks.aggregation.Cluster.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Result;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EpochsTest {
  private static Deployment<Aggregator<Long>> countOverNewscast(Simulator sim) {
    return sim.deploy(
        node -> node.install(Aggregation.over(node.install(Newscast.create()))).count());
  }

  @Test
  void oneNodeAndTwoNodesAnswerAfterOneEpoch() {
    for (double[] x : new double[][] {{4}, {4, 6}}) {
      Cluster cluster = Cluster.of(x);
      var size = cluster.askEverywhere(Aggregation::count);
      var average = cluster.askEverywhere(s -> s.average("x"));
      cluster.sim.runCycles(31);
      assertThat(values(size)).containsOnly((long) x.length);
      assertThat(values(average)).containsOnly(3.0 + x.length);
      assertThat(results(average)).allMatch(result -> result.spread() == 0 && result.epoch() == 0);
    }
  }

  @Test
  void aChangedInputShowsWithinTwoEpochsWhenEverItChanges() {
    Cluster cluster = Cluster.plain(1, new double[50]);
    var sum = cluster.askEverywhere(s -> s.sum("x"));
    for (int round = 1; round <= 5; round++) {
      cluster.sim.runCycles(7);
      cluster.stats.on(3).set("x", round);
      cluster.sim.runCycles(60);
      double expected = round;
      assertThat(values(sum)).allSatisfy(x -> assertThat(x).isCloseTo(expected, within(1e-3)));
    }
  }

  @Test
  void aCrashOfHalfTheNodesShowsWithinTwoEpochs() {
    Cluster cluster = Cluster.overNewscast(1, new double[300]);
    var size = cluster.askEverywhere(Aggregation::count);
    cluster.sim.runCycles(33);
    cluster.sim.crash(0.5);
    cluster.sim.runCycles(60);
    assertThat(values(size)).containsOnly(150L);
  }

  @Test
  void eachSideOfAPartitionCountsItselfAndTheWholeOnceItHeals() {
    Cluster cluster = Cluster.overNewscast(1, new double[100]);
    var size = cluster.askEverywhere(Aggregation::count);
    cluster.sim.runCycles(10);
    cluster.sim.network().partition(node -> node.index() < 30);
    cluster.sim.runCycles(100);
    assertThat(values(size).subList(0, 30)).containsOnly(30L);
    assertThat(values(size).subList(30, 100)).containsOnly(70L);

    cluster.sim.network().heal();
    assertThat(cluster.sim.runUntil(() -> size.on(0).estimate().orElse(0L) > 35, 100)).isTrue();
    cluster.sim.runCycles(60);
    assertThat(values(size)).containsOnly(100L);
  }

  @Test
  void underChurnTheMedianNodeKnowsHowManyBeganTheEpoch() {
    Cluster cluster = Cluster.overNewscast(1, new double[500]);
    var size = cluster.askEverywhere(Aggregation::count);
    cluster.sim.churn(0.01);
    cluster.sim.runCycles(33);
    for (int epoch = 1; epoch <= 3; epoch++) {
      cluster.sim.runCycles(30);
      List<Long> sizes =
          size.live().stream()
              .flatMap(each -> each.result().stream())
              .map(Result::value)
              .sorted()
              .toList();
      assertThat(sizes).hasSizeGreaterThan(480);
      assertThat(sizes.get(sizes.size() / 2)).isBetween(450L, 550L);
    }
  }

  @Test
  void nodesThatJoinALoneSeedEstimateTheSizeInTenCyclesHoweverOldItIs() {
    for (int wait : new int[] {0, 28, 35, 70, 100, 150, 1000}) {
      Simulator sim = Simulator.builder().seed(wait).wireMode(false).build();
      var size = countOverNewscast(sim);
      SimNode seed = sim.addNode();
      sim.runCycles(wait);
      IntStream.range(1, 64).forEach(i -> sim.newNode().seeds(seed).start());
      sim.runCycles(10);
      assertThat(size.live())
          .allSatisfy(n -> assertThat(n.estimate().orElseThrow()).isBetween(58L, 70L));
      assertThat(size.on(1).result()).as("what the seed found alone").isEmpty();
      sim.runCycles(22);
      assertThat(values(size)).containsOnly(64L);
    }
  }

  @Test
  void aJoinerTakesTheLastResultAndSitsOutTheRunningEpoch() {
    Cluster cluster = Cluster.of(new double[10]);
    var size = cluster.askEverywhere(Aggregation::count);
    cluster.sim.runCycles(35);
    Aggregator<Long> joiner = size.on(cluster.sim.addNode());
    cluster.sim.runCycles(3);
    Result<Long> taken = joiner.result().orElseThrow();
    assertThat(taken.value()).isEqualTo(10);
    assertThat(taken.age()).isBetween(Duration.ofSeconds(8), Duration.ofSeconds(9));
    assertThat(joiner.estimate()).isEmpty();

    cluster.sim.runCycles(25);
    assertThat(results(size)).allMatch(result -> result.epoch() == 1 && result.value() == 10);
    cluster.sim.runCycles(30);
    assertThat(values(size)).containsOnly(11L);
  }

  @Test
  void aNodeWhoseSeedIsDownDoesNotTakeItselfForTheCluster() {
    Simulator sim = Simulator.builder().build();
    var stats = sim.deploy(node -> node.install(Aggregation.over(node.install(Newscast.create()))));
    SimNode seed = sim.addNode();
    seed.crash();
    Aggregation waiting = stats.on(sim.newNode().seeds(seed).start());
    Aggregator<Long> size = waiting.count();
    sim.runCycles(100);
    assertThat(waiting.ready()).isNotDone();
    assertThat(size.estimate()).isEmpty();
    assertThat(size.result()).isEmpty();

    seed.restart();
    sim.await(waiting.ready());
    assertThat(sim.await(size.next()).value()).isEqualTo(2);
  }

  @Test
  void aPausedNodePublishesNothingStaleAsFresh() {
    Cluster cluster = Cluster.of(1, 1, 1, 1, 1);
    List<Result<Double>> heard = new ArrayList<>();
    cluster.askEverywhere(s -> s.max("x")).on(0).onResult(heard::add);
    cluster.sim.runCycles(27);
    cluster.sim.node(0).pause(Duration.ofSeconds(200));
    cluster.stats.on(1).set("x", 2);
    cluster.sim.runCycles(204);
    assertThat(heard).map(Result::epoch).containsExactly(6L);
    assertThat(heard.get(0).value()).isEqualTo(2);
    assertThat(heard.get(0).age()).isBetween(Duration.ofSeconds(20), Duration.ofSeconds(23));
  }

  @Test
  void aNodeWhoseMemoryIsFullRefusesAndNothingIsLost() {
    Cluster cluster =
        Cluster.of(Simulator.builder(), all -> all.deltaMemory(1024), new double[] {0, 3, 9});
    var average = cluster.askEverywhere(s -> s.average("x"));
    cluster.sim.network().loss(0.2).duplication(0.3);
    cluster.sim.runCycles(31);
    assertThat(cluster.sim.node(0).counters().get("aggregation.refused-full")).isPositive();
    assertThat(values(average)).allSatisfy(x -> assertThat(x).isCloseTo(4, within(1e-6)));
  }
}
