package io.gossipblocks.aggregation;

import static io.gossipblocks.aggregation.Cluster.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Result;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Traffic;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ConvergenceTest {
  private static final double THEORY = 1 / (2 * Math.sqrt(Math.E));

  private static double[] estimates(Deployment<Aggregator<Double>> asked) {
    return asked.live().stream()
        .flatMap(each -> each.estimate().stream())
        .mapToDouble(x -> x)
        .toArray();
  }

  /** Returns by what factor a cycle the variance shrinks. */
  private static double factor(Cluster cluster, int cycles) {
    var average = cluster.askEverywhere(s -> s.average("x"));
    cluster.sim.runCycles(3);
    double before = StatUtils.variance(estimates(average));
    cluster.sim.runCycles(cycles);
    return Math.pow(StatUtils.variance(estimates(average)) / before, 1.0 / cycles);
  }

  private static double[] uniform(int count) {
    return new SplittableRandom(7).doubles(count).toArray();
  }

  @Test
  void uniformSamplingShrinksTheVarianceAsTheTheorySays() {
    Cluster cluster = Cluster.plain(1, uniform(3000));
    cluster.sim.network().delay(Duration.ofMillis(1));
    assertThat(factor(cluster, 20))
        .isLessThan(THEORY)
        .isCloseTo(withFixedPhases(), withinPercentage(2));
  }

  /**
   * The factor 1/(2√e) ignores that each node keeps its phase, and so opens its exchange just when
   * its own variance is highest. This solves the mean-field equations that include it: an exchange
   * leaves both sides a quarter of the sum of their variances, and an opener's variance is 1.
   */
  private static double withFixedPhases() {
    UnivariateFunction mismatchAfterOneCycle =
        rate -> {
          double afterOpening = (1 + 1 / (2 * rate - 1)) / 4;
          double growth = rate - 0.75;
          return (afterOpening + 0.25 / growth) * Math.exp(growth) - 0.25 / growth - 1;
        };
    return Math.exp(-new BrentSolver().solve(100, mismatchAfterOneCycle, 1.1, 1.5));
  }

  @Test
  void failedLinksSlowItNoMoreThanTheTheorySays() {
    for (int down = 2; down <= 8; down += 3) {
      int tenths = down;
      Cluster cluster = Cluster.plain(down, uniform(2000));
      cluster.sim.network().delay(Duration.ofMillis(1));
      cluster.sim.schedule(
          Duration.ofSeconds(2),
          () ->
              cluster
                  .sim
                  .network()
                  .cut((a, b) -> Math.floorMod(a.self().id() ^ b.self().id(), 10) < tenths));
      // Working exchanges do no more than on a whole network. The upper bound is on the expected
      // factor and nearly tight when most links are down; one run scatters by about 1%.
      double working = 1 - down / 10.0;
      assertThat(factor(cluster, 8))
          .isBetween(Math.pow(withFixedPhases(), working), 1.01 * Math.exp(-working));
    }
  }

  @Test
  @Tag("soak")
  void newscastIsNearlyAsGoodAsUniformSampling() {
    Cluster cluster = Cluster.overNewscast(1, uniform(10_000));
    cluster.sim.network().delay(Duration.ofMillis(50));
    assertThat(factor(cluster, 20)).isBetween(THEORY * 0.97, 0.33);
  }

  /**
   * Once the faults stop, every node reaches the true mean, which it cannot if any mass is lost.
   */
  @Property(tries = 25)
  void theTotalIsKeptUnderAnyLossDuplicationAndReordering(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 12) int nodes,
      @ForAll @IntRange(max = 90) int lossPercent,
      @ForAll @IntRange(max = 90) int duplicationPercent,
      @ForAll @IntRange(min = 1, max = 3000) int delayMillis) {
    double[] x = Cluster.logNormal(seed, nodes);
    Cluster cluster = Cluster.of(Simulator.builder().seed(seed), all -> all.epoch(200), x);
    var average = cluster.askEverywhere(s -> s.average("x"));
    var variance = cluster.askEverywhere(s -> s.variance("x"));
    var size = cluster.askEverywhere(Aggregation::count);
    cluster.sim.network().loss(lossPercent / 100.0).duplication(duplicationPercent / 100.0);
    cluster.sim.network().delay(Duration.ZERO, Duration.ofMillis(delayMillis));
    cluster.sim.runCycles(20);
    cluster.sim.network().loss(0).duplication(0).delay(Duration.ofMillis(10));
    cluster.sim.runCycles(70);

    for (int i = 0; i < nodes; i++) {
      assertThat(estimates(average)[i]).isCloseTo(StatUtils.mean(x), withinPercentage(1e-7));
      assertThat(estimates(variance)[i])
          .isCloseTo(StatUtils.populationVariance(x), withinPercentage(1e-6));
      assertThat(size.on(i).estimate()).contains((long) nodes);
    }
  }

  @Test
  void answersThatTakeSeveralCyclesStillConverge() {
    Cluster cluster =
        Cluster.of(Simulator.builder().wireMode(false), all -> all.epoch(200), uniform(30));
    cluster.sim.network().delay(Duration.ofSeconds(3), Duration.ofSeconds(4));
    var size = cluster.askEverywhere(Aggregation::count);
    cluster.sim.runCycles(210);
    assertThat(values(size)).allSatisfy(found -> assertThat(found).isBetween(27L, 33L));
  }

  @Test
  void theSpreadTellsAPoorResultFromAConvergedOne() {
    double[] x = Cluster.logNormal(1, 300);
    for (int epoch : new int[] {6, 30}) {
      Cluster cluster = Cluster.of(Simulator.builder().wireMode(false), all -> all.epoch(epoch), x);
      var average = cluster.askEverywhere(s -> s.average("x"));
      cluster.sim.runCycles(epoch + 1);
      List<Result<Double>> results = Cluster.results(average);
      double error =
          results.stream().mapToDouble(r -> Math.abs(r.value() / StatUtils.mean(x) - 1)).sum();
      assertThat(results.stream().mapToDouble(Result::spread).sum()).isBetween(error, 10 * error);
    }
  }

  @Test
  void countAndOneAverageCostUnder450BytesACycleWithIpHeaders() {
    Cluster cluster = Cluster.of(uniform(50));
    cluster.askEverywhere(s -> s.average("load"));
    cluster.sim.runCycles(30);
    Traffic before = cluster.sim.network().traffic();
    cluster.sim.runCycles(30);
    Traffic sent = cluster.sim.network().traffic().minus(before);
    assertThat((sent.bytes() + 28.0 * sent.messages()) / (50 * 30)).isBetween(200.0, 450.0);
  }

  @Test
  void wireModeAndPlainModeGiveTheSameResults() {
    assertThat(everything(true)).isEqualTo(everything(false));
  }

  private static String everything(boolean wireMode) {
    Cluster cluster =
        Cluster.of(Simulator.builder().wireMode(wireMode), all -> all.epoch(12), uniform(40));
    cluster.sim.network().loss(0.2).duplication(0.1);
    cluster.sim.deploy(
        node -> {
          cluster.stats.on(node).set("zone", "z" + node.index() % 3);
          return node;
        });
    cluster.sim.churn(0.01);
    Deployment<List<Aggregator<?>>> asked =
        cluster.sim.deploy(
            node -> {
              Aggregation stats = cluster.stats.on(node);
              return List.of(
                  stats.variance("x"), stats.median("x"), stats.top("x", 3), stats.votes("zone"));
            });
    cluster.sim.runCycles(38);
    // The churn may take any node, so the oldest that is left reports.
    return asked.live().get(0).stream().map(each -> each.result().orElseThrow()).toList()
        + " "
        + cluster.sim.network().traffic();
  }
}
