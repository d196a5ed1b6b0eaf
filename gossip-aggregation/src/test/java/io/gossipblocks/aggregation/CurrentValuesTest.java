package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CurrentValuesTest {
  private static <T> List<T> current(Deployment<Aggregator<T>> asked) {
    return asked.live().stream().map(each -> each.current().orElseThrow()).toList();
  }

  private static double worstError(
      Deployment<? extends Aggregator<? extends Number>> asked, double exact) {
    return asked.live().stream()
        .mapToDouble(each -> Math.abs(each.current().orElseThrow().doubleValue() / exact - 1))
        .max()
        .orElseThrow();
  }

  private static void scale(Cluster cluster, double[] x, double factor) {
    Arrays.setAll(x, i -> x[i] * factor);
    IntStream.range(0, x.length).forEach(i -> cluster.stats.on(i).set("x", x[i]));
  }

  @Test
  void aChangeShowsWithinTwelveCyclesAtAnyPointOfTheEpoch() {
    assertFollows(1, 200);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  @Tag("soak")
  void aThousandNodesFollowAChangeAndStaySteady(long seed) {
    assertFollows(seed, 1000);
    assertSteady(seed, 1000);
  }

  private static void assertFollows(long seed, int nodes) {
    double[] x = new SplittableRandom(seed).doubles(nodes).toArray();
    Cluster cluster = Cluster.overNewscast(seed, x);
    var average = cluster.askEverywhere(s -> s.average("x"));
    cluster.sim.runCycles(32);
    double worst = 0;
    for (int change = 0; change < 10; change++) {
      scale(cluster, x, change % 2 == 0 ? 1.5 : 0.5);
      cluster.sim.runCycles(12);
      // The first reading is the first that these nodes are ever asked for.
      for (int cycle = 12; cycle < 17; cycle++) {
        worst = Math.max(worst, worstError(average, StatUtils.mean(x)));
        cluster.sim.runCycles(1);
      }
    }
    System.out.printf("%d nodes, from 12 cycles after a change: %.3f%% off%n", nodes, 100 * worst);
    assertThat(worst).isLessThan(0.01);
  }

  @Test
  void withSteadyInputsItStaysPutAcrossFiveEpochs() {
    assertSteady(1, 200);
  }

  /** Among few nodes, two partners often agree by chance. */
  @Test
  void aYoungEpochDoesNotMoveTheSteadyValueOfAFewNodes() {
    Cluster cluster = Cluster.overNewscast(1, Cluster.logNormal(1, 7));
    var average = cluster.askEverywhere(s -> s.average("x"));
    List<Double> heard = new ArrayList<>();
    cluster.sim.runCycles(40);
    average.live().forEach(each -> each.onChange(heard::add));

    cluster.sim.runCycles(3000);

    assertThat(heard).isEmpty();
  }

  private static void assertSteady(long seed, int nodes) {
    double[] x = Cluster.logNormal(seed, nodes);
    Cluster cluster = Cluster.overNewscast(seed, x);
    var average = cluster.askEverywhere(s -> s.average("x"));
    var size = cluster.askEverywhere(Aggregation::count);
    List<Number> heard = new ArrayList<>();
    cluster.sim.runCycles(24);
    double worst = 0;
    for (int cycle = 24; cycle < 180; cycle++) {
      worst =
          Math.max(
              worst, Math.max(worstError(average, StatUtils.mean(x)), worstError(size, nodes)));
      if (cycle == 31) {
        average.live().forEach(each -> each.onChange(heard::add));
        size.live().forEach(each -> each.onChange(heard::add));
      }
      cluster.sim.runCycles(1);
    }
    System.out.printf("%d nodes, steady: %.3f%% off%n", nodes, 100 * worst);
    assertThat(worst).isLessThan(0.01);
    assertThat(heard).isEmpty();
  }

  @Test
  void theFirstValueComesLongBeforeTheFirstResultAndIsRight() {
    Cluster cluster = Cluster.overNewscast(1, 1, 2, 3, 4, 10);
    List<Double> heard = new ArrayList<>();
    var average = cluster.askEverywhere(s -> s.average("x"));
    average.live().forEach(each -> each.onChange(heard::add));

    cluster.sim.runCycles(11);

    assertThat(current(average)).hasSize(5);
    assertThat(heard).hasSizeGreaterThanOrEqualTo(5).allMatch(x -> Math.abs(x - 4) < 0.04);
  }

  @Test
  void itNeverGoesBackToAnOldValueUnderLoss() {
    double[] x = Cluster.logNormal(2, 30);
    Cluster cluster = Cluster.of(x);
    cluster.sim.network().loss(0.2).duplication(0.1);
    var sum = cluster.askEverywhere(s -> s.sum("x"));
    cluster.sim.runCycles(40);
    for (int round = 0; round < 4; round++) {
      scale(cluster, x, 2);
      cluster.sim.runCycles(16);
      for (int cycle = 16; cycle < 37; cycle++) {
        assertThat(worstError(sum, StatUtils.sum(x))).isLessThan(0.01);
        cluster.sim.runCycles(1);
      }
    }
  }

  @Test
  void everyKindOfFunctionFollowsWithinTheEpoch() {
    double[] x = IntStream.rangeClosed(1, 9).asDoubleStream().toArray();
    Cluster cluster = Cluster.of(Simulator.builder(), all -> all.epoch(200), x);
    cluster.stats.live().forEach(stats -> stats.set("zone", "a"));
    var variance = cluster.askEverywhere(s -> s.variance("x"));
    var max = cluster.askEverywhere(s -> s.max("x"));
    var min = cluster.askEverywhere(s -> s.min("x"));
    var median = cluster.askEverywhere(s -> s.median("x"));
    var holders = cluster.askEverywhere(s -> s.count("x"));
    var buckets = cluster.askEverywhere(s -> s.histogram("x", 3));
    var zones = cluster.askEverywhere(s -> s.countBy("zone"));
    cluster.sim.runCycles(20);
    assertThat(current(median)).containsOnly(5.0);

    for (double factor : new double[] {0.5, 4}) {
      scale(cluster, x, factor);
      cluster.stats.live().forEach(stats -> stats.set("zone", "b" + factor));
      cluster.sim.runCycles(20);

      assertThat(worstError(variance, StatUtils.populationVariance(x))).isLessThan(1e-3);
      assertThat(current(max)).containsOnly(x[8]);
      assertThat(current(min)).containsOnly(x[0]);
      assertThat(current(median)).containsOnly(x[4]);
      assertThat(current(buckets)).containsOnly(factor < 1 ? List.of(6L, 3L) : List.of(1L, 8L));
      assertThat(current(zones)).allMatch(Map.of("b" + factor, 9L)::equals);
    }

    cluster.stats.live().forEach(stats -> stats.remove("x"));
    cluster.sim.runCycles(25);
    assertThat(current(holders)).containsOnly(0L);
    assertThat(variance.live()).allMatch(each -> each.current().isEmpty());
    assertThat(max.live()).allMatch(each -> each.current().isEmpty());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1000, 100_000})
  void theEndOfASpikeShowsNoAverageBelowEveryInput(double spike) {
    double[] x = DoubleStream.generate(() -> 10).limit(10).toArray();
    x[2] = spike;
    Cluster cluster = Cluster.of(x);
    var average = cluster.askEverywhere(s -> s.average("x"));
    cluster.sim.runCycles(65);

    cluster.stats.on(2).set("x", 10);
    for (int cycle = 0; cycle < 40; cycle++) {
      cluster.sim.runCycles(1);
      // Partners may be 5% apart after so large a change, and the mean as far from both.
      assertThat(current(average)).allMatch(value -> value > 9);
    }
    assertThat(worstError(average, 10)).isLessThan(0.01);
  }

  @Test
  void inputsThatNeverHoldStillGiveTheirMeanAndNotANodesOwn() {
    Cluster cluster = Cluster.plain(1, new double[50]);
    var average = cluster.askEverywhere(s -> s.average("x"));
    SplittableRandom random = new SplittableRandom(1);
    double errors = 0;
    for (int cycle = 0; cycle < 130; cycle++) {
      double level = cycle < 70 ? 1 : 2;
      cluster.stats.live().forEach(stats -> stats.set("x", level * random.nextDouble(0.5, 1.5)));
      cluster.sim.runCycles(1);
      average.live().forEach(Aggregator::current);
      if (cycle >= 100) {
        errors += current(average).stream().mapToDouble(x -> Math.abs(x / 2 - 1)).sum();
      }
    }
    // An input is off by 25% on average, and the mean of all by 3%.
    assertThat(errors / 50 / 30).isLessThan(0.08);
  }

  @Test
  void followingLeavesTheResultsByEpochAsTheyWereAndCanBeSwitchedOff() {
    for (boolean isOn : new boolean[] {true, false}) {
      double[] x = {1, 2, 3};
      Cluster cluster = Cluster.of(Simulator.builder(), all -> all.following(isOn), x);
      var average = cluster.askEverywhere(s -> s.average("x"));
      cluster.sim.runCycles(40);
      scale(cluster, x, 2);
      cluster.sim.runCycles(15);
      assertThat(worstError(average, isOn ? 4 : 2)).isLessThan(1e-3);

      cluster.sim.runCycles(20);
      assertThat(Cluster.values(average)).allMatch(value -> Math.abs(value - 2) < 1e-6);
      assertThat(worstError(average, 4)).isLessThan(1e-3);
    }
  }

  @Test
  void aLoneNodeFollowsItselfAndAClosedAggregatorNothing() {
    Cluster cluster = Cluster.of(1);
    Aggregator<Double> max = cluster.stats.on(0).max("x");
    List<Double> heard = new ArrayList<>();
    max.onChange(heard::add);
    for (double x : new double[] {3, 2, 2}) {
      cluster.stats.on(0).set("x", x);
      cluster.sim.runCycles(2);
    }
    max.close();
    cluster.stats.on(0).set("x", 7);
    cluster.sim.runCycles(2);

    assertThat(heard).containsExactly(3.0, 2.0);
    assertThat(max.current()).isEmpty();
  }
}
