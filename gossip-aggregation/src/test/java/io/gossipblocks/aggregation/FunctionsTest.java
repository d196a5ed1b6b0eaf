package io.gossipblocks.aggregation;

import static io.gossipblocks.aggregation.Cluster.values;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Result;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;

class FunctionsTest {
  private static <T> Result<T> last(Aggregator<T> asked) {
    return asked.result().orElseThrow();
  }

  @Test
  void everyNodeHasEachMeanSumAndVarianceOfAThousandValuesDespiteLoss() {
    double[] x = Cluster.logNormal(1, 1000);
    double[] far = Arrays.stream(x).map(value -> 1e9 + value).toArray();
    Cluster cluster = Cluster.overNewscast(1, x);
    cluster.sim.network().loss(0.1);
    IntStream.range(0, x.length).forEach(i -> cluster.stats.on(i).set("far", far[i]));
    Map<Deployment<Aggregator<Double>>, Double> exact = new LinkedHashMap<>();
    exact.put(cluster.askEverywhere(s -> s.average("x")), StatUtils.mean(x));
    exact.put(cluster.askEverywhere(s -> s.sum("x")), StatUtils.sum(x));
    exact.put(cluster.askEverywhere(s -> s.geometricMean("x")), StatUtils.geometricMean(x));
    exact.put(
        cluster.askEverywhere(s -> s.harmonicMean("x")),
        x.length / Arrays.stream(x).map(value -> 1 / value).sum());
    exact.put(
        cluster.askEverywhere(s -> s.quadraticMean("x")), Math.sqrt(StatUtils.sumSq(x) / x.length));
    exact.put(
        cluster.askEverywhere(s -> s.weightedAverage("x", "x")),
        StatUtils.sumSq(x) / StatUtils.sum(x));
    exact.put(cluster.askEverywhere(s -> s.variance("x")), StatUtils.populationVariance(x));
    exact.put(cluster.askEverywhere(s -> s.variance("far")), StatUtils.populationVariance(far));
    var min = cluster.askEverywhere(s -> s.min("x"));
    var max = cluster.askEverywhere(s -> s.max("x"));
    var size = cluster.askEverywhere(Aggregation::count);

    cluster.sim.runCycles(31);

    exact.forEach(
        (asked, value) ->
            assertThat(values(asked))
                .allSatisfy(found -> assertThat(found).isCloseTo(value, withinPercentage(0.1))));
    assertThat(values(min)).containsOnly(StatUtils.min(x));
    assertThat(values(max)).containsOnly(StatUtils.max(x));
    assertThat(values(size)).containsOnly(1000L);
  }

  @Test
  void momentsAndProductMatchAHandCalculation() {
    Cluster cluster = Cluster.of(1, 2, 3, 10);
    Aggregation stats = cluster.stats.on(0);
    Map<Aggregator<Double>, Double> exact = new LinkedHashMap<>();
    exact.put(stats.product("x"), 60.0);
    exact.put(stats.moment("x", 3), (1 + 8 + 27 + 1000) / 4.0);
    exact.put(stats.centralMoment("x", 3), (-27 - 8 - 1 + 216) / 4.0);
    exact.put(stats.centralMoment("x", 4), (81 + 16 + 1 + 1296) / 4.0);
    exact.put(stats.standardDeviation("x"), Math.sqrt(12.5));
    cluster.sim.runCycles(31);
    exact.forEach((asked, value) -> assertThat(last(asked).value()).isCloseTo(value, within(1e-4)));
  }

  @Test
  void extremesNameTheirNodesAndTiesGoToTheSmallerId() {
    Cluster cluster = Cluster.of(5, -7, 9, 9, 0, 3);
    List<Peer> peers = cluster.sim.liveNodes().stream().map(SimNode::self).toList();
    Comparator<Peer> byId = Comparator.comparing(Peer::id, Long::compareUnsigned);
    List<Peer> tied = peers.subList(2, 4).stream().sorted(byId).toList();
    var top = cluster.askEverywhere(s -> s.top("x", 3));
    var bottom = cluster.askEverywhere(s -> s.bottom("x", 64));
    var argMax = cluster.askEverywhere(s -> s.argMax("x"));
    var argMin = cluster.askEverywhere(s -> s.argMin("x"));
    var leader = cluster.askEverywhere(Aggregation::leader);
    cluster.sim.runCycles(31);

    List<Holder> podium = values(top).get(0);
    assertThat(values(top)).containsOnly(podium);
    assertThat(podium).map(Holder::peer).containsExactly(tied.get(0), tied.get(1), peers.get(0));
    assertThat(podium).map(Holder::value).containsExactly(9.0, 9.0, 5.0);
    assertThat(values(bottom).get(0))
        .map(Holder::value)
        .containsExactly(-7.0, 0.0, 3.0, 5.0, 9.0, 9.0);
    assertThat(values(argMax)).containsOnly(podium.get(0));
    assertThat(values(argMin)).map(Holder::peer).containsOnly(peers.get(1));
    assertThat(values(argMin)).map(Holder::value).containsOnly(-7.0);
    List<Peer> inOrder = peers.stream().sorted(byId).toList();
    assertThat(values(leader)).containsOnly(inOrder.get(0));

    cluster.sim.node(peers.indexOf(inOrder.get(0))).crash();
    cluster.sim.runCycles(60);
    assertThat(values(leader)).containsOnly(inOrder.get(1));
  }

  @Test
  void histogramsVotesAndGroupsCountOnlyNodesWithAnInput() {
    Cluster cluster = Cluster.of(IntStream.range(0, 40).asDoubleStream().toArray());
    IntStream.range(0, 30).forEach(i -> cluster.stats.on(i).set("zone", i < 6 ? "süd" : "east"));
    cluster.stats.on(0).remove("x");
    Aggregation stats = cluster.stats.on(39);
    var histogram = stats.histogram("x", 10, 20, 100);
    var holders = stats.count("x");
    var counts = stats.countBy("zone");
    var votes = stats.votes("zone");
    var means = stats.averageBy("zone", "x");
    cluster.sim.runCycles(31);

    assertThat(last(histogram).value()).containsExactly(10L, 10L, 19L, 0L);
    assertThat(last(holders).value()).isEqualTo(39);
    assertThat(last(counts).value()).containsExactly(entry("east", 24L), entry("süd", 6L));
    assertThat(last(votes).value().get("east")).isCloseTo(0.8, within(1e-4));
    assertThat(last(means).value().get("süd")).isCloseTo(3, within(1e-3));
    assertThat(last(means).value().get("east")).isCloseTo(17.5, within(1e-3));
  }

  @Test
  void sixtyFourGroupsAreCountedAndOneMoreIsReported() {
    Cluster cluster = Cluster.plain(1, new double[70]);
    for (int i = 0; i < 70; i++) {
      cluster.stats.on(i).set("most", "group " + i % 64);
      cluster.stats.on(i).set("more", "group " + i % 65);
    }
    var most = cluster.stats.on(0).countBy("most");
    var more = cluster.stats.on(0).countBy("more");
    cluster.sim.runCycles(31);
    assertThat(last(most).value()).hasSize(64).containsEntry("group 5", 2L);
    assertThat(last(more).problem()).contains("\"more\" has more than 64 different labels");
  }

  @Test
  void anInputOutsideADomainSpoilsOnlyThatFunctionAndEpoch() {
    Cluster cluster = Cluster.of(0, 2, 4, 1e200);
    Aggregation stats = cluster.stats.on(1);
    List<Aggregator<Double>> spoilt =
        List.of(
            stats.harmonicMean("x"),
            stats.geometricMean("x"),
            stats.product("x"),
            stats.variance("x"));
    var average = stats.average("x");
    cluster.sim.runCycles(15);
    cluster.stats.on(0).set("x", 1);
    cluster.stats.on(3).set("x", 4);
    cluster.sim.runCycles(16);

    for (Aggregator<Double> asked : spoilt) {
      assertThat(last(asked).hasValue()).isFalse();
      assertThatThrownBy(last(asked)::value)
          .isInstanceOf(NoSuchElementException.class)
          .hasMessageContaining("\"x\" is outside the function's domain");
    }
    assertThat(last(average).value()).isCloseTo(2.5e199, withinPercentage(0.001));
    cluster.sim.runCycles(30);
    assertThat(last(spoilt.get(0)).value()).isCloseTo(2, within(1e-6));
  }

  @Test
  void theLargestDoublesAverageAndAnOverflowIsReported() {
    Cluster cluster = Cluster.of(Double.MAX_VALUE, Double.MAX_VALUE, Double.MAX_VALUE / 4);
    var average = cluster.stats.on(0).average("x");
    var sum = cluster.stats.on(0).sum("x");
    cluster.sim.runCycles(31);
    assertThat(last(average).value() / Double.MAX_VALUE).isCloseTo(0.75, within(1e-6));
    assertThat(last(sum).problem().orElseThrow()).contains("not a finite number");
  }

  @Test
  void aNameThatNoNodeHasGivesAResultThatSaysSo() {
    Cluster cluster = Cluster.of(1, 2);
    Aggregation stats = cluster.stats.on(0);
    List<Aggregator<?>> asked =
        List.of(stats.average("y"), stats.max("y"), stats.median("y"), stats.variance("y"));
    var holders = stats.count("y");
    cluster.sim.runCycles(31);
    for (Aggregator<?> each : asked) {
      assertThat(each.estimate()).isEmpty();
      assertThat(last(each).problem()).contains("no node has an input for \"y\"");
    }
    assertThat(last(holders).value()).isZero();
  }

  @Test
  void applicationsAddTheirOwnFunctions() {
    var cubic = AggregateFunction.mean("cubic", x -> x * x * x, Math::cbrt);
    var signs =
        AggregateFunction.ofMaxima(
            "signs", 2, x -> new double[] {x < 0 ? 1 : 0, x > 0 ? 1 : 0}, Arrays::toString);
    var badTerms = AggregateFunction.mean("badTerms", x -> 1 / (int) (x - 2), x -> x);
    var badFinish =
        AggregateFunction.ofMeans("badFinish", 1, x -> new double[1], means -> means[1]);
    Cluster cluster =
        Cluster.of(
            Simulator.builder(),
            all -> all.function(cubic).function(signs).function(badTerms).function(badFinish),
            new double[] {1, 2, 3});
    Aggregation stats = cluster.stats.on(0);
    var mean = stats.aggregate(cubic, "x");
    var flags = stats.aggregate(signs, "x");
    var thrown = stats.aggregate(badTerms, "x");
    var unfinished = stats.aggregate(badFinish, "x");
    cluster.sim.runCycles(31);

    assertThat(last(mean).value()).isCloseTo(Math.cbrt(12), within(1e-6));
    assertThat(last(flags).value()).isEqualTo("[0.0, 1.0]");
    assertThat(last(thrown).problem().orElseThrow()).contains("badTerms throws");
    assertThat(last(unfinished).problem().orElseThrow()).contains("badFinish failed");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> stats.aggregate(AggregateFunction.mean("other", x -> x, x -> x), "x"))
        .withMessageContaining("other was not added");
  }

  @Test
  void badArgumentsAreRefusedAtTheCall() {
    Cluster cluster = Cluster.of(1);
    Aggregation stats = cluster.stats.on(0);
    AggregationSettings settings =
        Aggregation.over(Cluster.uniform(cluster.sim, cluster.sim.node(0)));
    Map<String, Runnable> calls = new LinkedHashMap<>();
    calls.put("x must be finite, but is NaN", () -> stats.set("x", Double.NaN));
    calls.put("x must be finite, but is Infinity", () -> stats.set("x", 1 / 0.0));
    calls.put("1 to 128 bytes", () -> stats.average(""));
    calls.put("surrogate", () -> stats.set("zone", "\ud800"));
    calls.put("limit of 64", () -> stats.set("zone", "z".repeat(65)));
    calls.put("quantile must be from 0.0 to 1.0", () -> stats.quantile("x", 99));
    calls.put("k must be from 1 to 64", () -> stats.top("x", 65));
    calls.put("k must be from 2 to 8", () -> stats.centralMoment("x", 1));
    calls.put("bounds must ascend", () -> stats.histogram("x", 2, 2));
    calls.put("epoch must be from 5", () -> settings.epoch(4));
    calls.put("1024", () -> IntStream.range(0, 1024).forEach(i -> stats.set("v" + i, i)));
    calls.forEach(
        (message, call) ->
            assertThatIllegalArgumentException()
                .isThrownBy(call::run)
                .withMessageContaining(message));
  }
}
