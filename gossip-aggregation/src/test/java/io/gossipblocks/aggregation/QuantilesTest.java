package io.gossipblocks.aggregation;

import static io.gossipblocks.aggregation.Cluster.values;
import static io.gossipblocks.aggregation.Shape.rankError;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Ranks;
import io.gossipblocks.sim.SimNode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class QuantilesTest {
  /** Returns how many nodes place themselves in the wrong one of ten slices. */
  private static long misplaced(Cluster cluster, double[] x, Aggregator<Ranks> asked) {
    Ranks ranks = asked.result().orElseThrow().value();
    List<SimNode> inOrder =
        cluster.sim.liveNodes().stream()
            .sorted(
                Comparator.<SimNode>comparingDouble(node -> x[node.index()])
                    .thenComparing(node -> node.self().id(), Long::compareUnsigned))
            .toList();
    return IntStream.range(0, x.length)
        .filter(
            i -> {
              SimNode node = inOrder.get(i);
              double rank = ranks.rankOf(x[node.index()], node.self().id());
              return (int) (10 * rank) != 10 * i / x.length;
            })
        .count();
  }

  @ParameterizedTest
  @EnumSource(names = {"HEAVY_TAIL", "FEW_VALUES"})
  void fiveEpochsPlaceQuantilesToOneNodeDespiteLoss(Shape shape) {
    double[] x = shape.values(1, 100);
    Cluster cluster = Cluster.plain(1, x);
    cluster.sim.network().loss(0.1);
    var median = cluster.askEverywhere(s -> s.median("x"));
    var p99 = cluster.askEverywhere(s -> s.quantile("x", 0.99));
    Aggregator<Ranks> ranks = cluster.stats.on(0).ranks("x");
    cluster.sim.runCycles(151);
    assertThat(values(median)).allMatch(value -> rankError(x, 0.5, value) <= 0.01);
    assertThat(values(p99)).allMatch(value -> rankError(x, 0.99, value) <= 0.01);
    assertThat(misplaced(cluster, x, ranks)).isLessThanOrEqualTo(1);
  }

  @Property(tries = 20)
  void aSmallClustersFirstResultIsExact(
      @ForAll @Size(min = 1, max = 31) List<@IntRange(min = -9, max = 30) Integer> inputs,
      @ForAll @DoubleRange(min = 0.01, max = 1) double rank) {
    double[] x = inputs.stream().mapToDouble(value -> value).toArray();
    Cluster cluster = Cluster.plain(1, x);
    Aggregator<Double> quantile = cluster.stats.on(0).quantile("x", rank);
    Aggregator<Ranks> ranks = cluster.stats.on(0).ranks("x");
    cluster.sim.runCycles(31);
    Percentile exact = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
    assertThat(quantile.result().orElseThrow().value())
        .isCloseTo(exact.evaluate(x, 100 * rank), within(1e-9));
    assertThat(misplaced(cluster, x, ranks)).isZero();
  }

  @Test
  void aQuantileFollowsADistributionThatMovesFarAndSaysWhenItIsRough() {
    double[] x = Cluster.logNormal(1, 200);
    Cluster cluster = Cluster.plain(1, x);
    Aggregator<Double> median = cluster.stats.on(0).median("x");
    cluster.sim.runCycles(85);
    double[] moved = Arrays.stream(x).map(value -> -1e6 * value).toArray();
    IntStream.range(0, x.length).forEach(i -> cluster.stats.on(i).set("x", moved[i]));

    cluster.sim.runCycles(36);
    assertThat(rankError(moved, 0.5, median.result().orElseThrow().value())).isLessThan(0.25);
    assertThat(median.result().orElseThrow().spread()).isGreaterThan(0.05);
    cluster.sim.runCycles(30);
    assertThat(rankError(moved, 0.5, median.result().orElseThrow().value())).isLessThan(0.02);
    cluster.sim.runCycles(60);
    assertThat(rankError(moved, 0.5, median.result().orElseThrow().value())).isZero();
    assertThat(median.result().orElseThrow().spread()).isLessThan(1e-3);
  }
}
