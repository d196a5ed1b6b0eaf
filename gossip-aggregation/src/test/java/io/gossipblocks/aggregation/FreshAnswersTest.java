package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Result;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FreshAnswersTest {
  private static <T> Result<T> now(Cluster cluster, Function<Aggregation, Aggregator<T>> question) {
    return cluster.sim.await(question.apply(cluster.stats.live().get(0)).now());
  }

  private static double messagesANode(Cluster cluster) {
    return cluster.sim.liveNodes().stream()
        .mapToLong(node -> node.counters().getOrDefault("aggregation.wave-messages", 0L))
        .average()
        .orElseThrow();
  }

  private static double[] ones(int count) {
    return IntStream.range(0, count).mapToDouble(i -> 1).toArray();
  }

  @Test
  void everyFunctionIsExactOnFiveNodesWithinACycle() {
    AggregateFunction<Double> cubic = AggregateFunction.mean("cubic", x -> x * x * x, Math::cbrt);
    double[] x = {1, 2, 4, 8, 16};
    Cluster cluster = Cluster.of(Simulator.builder(), all -> all.function(cubic), x);
    cluster.sim.network().delay(Duration.ofMillis(5));
    for (int i = 0; i < 5; i++) {
      cluster.stats.on(i).set("far", 1e9 + x[i]);
      cluster.stats.on(i).set("zone", i < 2 ? "a" : "b");
      cluster.stats.on(i).setVector("v", i, -x[i]);
    }

    assertThat(now(cluster, Aggregation::count).value()).isEqualTo(5);
    assertThat(now(cluster, s -> s.sum("x")).value()).isEqualTo(31);
    assertThat(now(cluster, s -> s.average("x")).value()).isEqualTo(6.2);
    assertThat(now(cluster, s -> s.max("x")).value()).isEqualTo(16);
    assertThat(now(cluster, s -> s.argMin("x")).value().peer())
        .isEqualTo(cluster.sim.node(0).self());
    assertThat(now(cluster, s -> s.median("x")).value()).isEqualTo(4);
    assertThat(now(cluster, s -> s.geometricMean("x")).value()).isCloseTo(4, within(1e-12));
    assertThat(now(cluster, s -> s.variance("far")).value()).isCloseTo(29.76, within(1e-9));
    assertThat(now(cluster, s -> s.histogram("x", 3)).value()).containsExactly(2L, 3L);
    assertThat(now(cluster, s -> s.countBy("zone")).value()).isEqualTo(Map.of("a", 2L, "b", 3L));
    assertThat(now(cluster, s -> s.averageVector("v", 2)).value()).containsExactly(2.0, -6.2);
    assertThat(now(cluster, s -> s.aggregate(cubic, "x")).value()).isEqualTo(Math.cbrt(4681 / 5.0));
    assertThat(now(cluster, s -> s.average("y")).problem().orElseThrow()).contains("no node has");
    assertThat(now(cluster, s -> s.average("y")).nodes()).isEqualTo(5);
    assertThat(cluster.sim.elapsed()).isLessThan(cluster.sim.timing().cycle());
  }

  @Test
  void eachAnswerHasTheInputsOfItsMoment() {
    Cluster cluster = Cluster.of(0, 0, 0);
    var sums = cluster.askEverywhere(s -> s.sum("x"));
    for (int round = 1; round <= 600; round++) {
      cluster.stats.on(0).set("x", round);
      assertThat(cluster.sim.await(sums.on(round % 3).now()).value()).isEqualTo(round);
    }
  }

  @Test
  void aThousandNodesAnswerWithinASecondForUnderFortyMessagesEach() {
    assertQuickAndCheap(1, 1000, Duration.ofSeconds(1));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  @Tag("soak")
  void tenThousandNodesAnswerWithinThreeSeconds(long seed) {
    assertQuickAndCheap(seed, 10_000, Duration.ofSeconds(3));
  }

  private static void assertQuickAndCheap(long seed, int nodes, Duration limit) {
    double[] x = Cluster.logNormal(seed, nodes);
    Cluster cluster = Cluster.overNewscast(seed, x);
    Duration start = cluster.sim.elapsed();

    Result<Double> average = now(cluster, s -> s.average("x"));

    assertThat(cluster.sim.elapsed().minus(start)).isLessThan(limit);
    assertThat(average.value()).isCloseTo(StatUtils.mean(x), withinPercentage(0.2));
    assertThat(average.nodes()).isBetween(nodes * 998L / 1000, (long) nodes);
    cluster.sim.runCycles(1);
    assertThat(messagesANode(cluster)).isBetween(32.0, 40.0);
    assertThat(now(cluster, s -> s.max("x")).value()).isEqualTo(StatUtils.max(x));
  }

  @Test
  void lossAndRepetitionCountNoNodeTwice() {
    Cluster cluster = Cluster.overNewscast(2, ones(400));
    cluster.sim.network().loss(0.2).duplication(0.2);

    Result<Double> sum = now(cluster, s -> s.sum("x"));

    assertThat(sum.nodes()).isBetween(396L, 400L);
    assertThat(sum.value()).isEqualTo(sum.nodes());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 60, 120})
  void whenATenthCrashesMeanwhileItCoversTheRestAndSaysWhom(int afterMillis) {
    Cluster cluster = Cluster.overNewscast(afterMillis, ones(200));
    for (int i = 0; i < 200; i++) {
      cluster.stats.on(i).setVector("who", Cluster.indicator(i, 200));
    }
    cluster.sim.schedule(
        Duration.ofMillis(afterMillis),
        () -> IntStream.range(0, 20).forEach(i -> cluster.sim.node(10 * i + 1).crash()));

    Result<List<Double>> who = now(cluster, s -> s.averageVector("who", 200));

    assertThat(who.value())
        .filteredOn(share -> share != 0)
        .hasSize((int) who.nodes())
        .containsOnly(1.0 / who.nodes());
    assertThat(cluster.sim.liveNodes()).allMatch(node -> who.value().get(node.index()) > 0);
  }

  @Test
  void whenEveryNodeAsksAtOnceTheyShareAFewWaves() {
    Cluster cluster = Cluster.overNewscast(1, ones(300));
    var sums = cluster.askEverywhere(s -> s.sum("x"));

    var answers = sums.live().stream().flatMap(sum -> Stream.of(sum.now(), sum.now())).toList();
    cluster.sim.runCycles(3);

    assertThat(answers).allSatisfy(each -> assertThat(each.getNow(null).value()).isEqualTo(300));
    System.out.printf("300 askers: %.0f messages a node%n", messagesANode(cluster));
    // The second calls need a round of their own; in each a node changes its wave a few times.
    assertThat(messagesANode(cluster)).isLessThan(2 * 4 * 35);
  }

  @Test
  void moreQueriesThanANodeGathersAtOnceTakeTurns() {
    Cluster cluster = Cluster.of(ones(12));
    var answers =
        IntStream.range(0, 150)
            .mapToObj(i -> cluster.stats.on(i % 12).histogram("x", i + 1).now())
            .toList();

    assertThat(answers)
        .allSatisfy(each -> assertThat(cluster.sim.await(each).value()).containsExactly(12L, 0L));
    assertThat(cluster.sim.node(0).counters().get("aggregation.waves-refused")).isPositive();
  }

  @Test
  void aQuantileIsWithinTheErrorThatItStates() {
    double[] x = Cluster.logNormal(3, 400);
    Cluster cluster = Cluster.plain(3, x);
    for (double rank : new double[] {0.5, 0.95}) {
      Result<Double> found = now(cluster, s -> s.quantile("x", rank));

      assertThat(found.spread()).isLessThanOrEqualTo(0.02);
      assertThat(Shape.rankError(x, rank, found.value()))
          .isLessThanOrEqualTo(found.spread() + 1.0 / 400);
    }
  }

  @Test
  void aNodeThatHasNotMetItsClusterWaitsAndThenFails() {
    Simulator sim = Simulator.builder().build();
    var sizes =
        sim.deploy(node -> node.install(Aggregation.over(node.install(Newscast.create()))).count());
    SimNode seed = sim.addNode();
    assertThat(sim.await(sizes.on(seed).now()).value()).isEqualTo(1);
    assertThat(sim.await(sizes.on(sim.newNode().seeds(seed).start()).now()).value()).isEqualTo(2);

    seed.crash();
    Aggregator<Long> lost = sizes.on(sim.newNode().seeds(seed).start());
    assertThatThrownBy(() -> sim.await(lost.now())).cause().hasMessageContaining("fresh answer");

    CompletableFuture<?> pending = lost.now();
    sim.runCycles(1);
    lost.close();
    assertThatThrownBy(() -> sim.await(pending)).cause().hasMessage("the aggregator is closed");
  }

  @Test
  void anAskerThatWasSuspendedCountsNobodyTwice() {
    Cluster cluster = Cluster.of(new double[8]);
    var counts = cluster.askEverywhere(Aggregation::count);
    cluster.sim.runCycles(10);
    cluster.sim.network().cut((from, to) -> to.index() == 7);
    var fresh = counts.on(0).now();
    cluster.sim.run(Duration.ofMillis(700));
    cluster.sim.node(0).suspend(Duration.ofSeconds(60));
    cluster.sim.network().heal();

    assertThat(cluster.sim.await(fresh).nodes()).isBetween(1L, 8L);
  }
}
