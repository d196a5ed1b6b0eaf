package io.gossipblocks.aggregation;

import static io.gossipblocks.aggregation.Cluster.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Ranks;
import io.gossipblocks.sim.SimNode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class QuantilesTest {
  enum Shape {
    LOG_NORMAL(random -> Math.exp(random.nextGaussian())),
    HEAVY_TAIL(random -> Math.pow(random.nextDouble(), -4)),
    WIDE(random -> random.nextGaussian() * Math.pow(10, random.nextInt(-200, 200))),
    TWO_CLUMPS(random -> random.nextGaussian() + (random.nextDouble() < 0.45 ? 0 : 1e9)),
    FEW_VALUES(random -> random.nextInt(7)),
    MANY_TIES(random -> Math.floor(20 * Math.exp(random.nextGaussian()))),
    MOSTLY_ZERO(random -> random.nextDouble() < 0.7 ? 0 : random.nextDouble()),
    ALL_EQUAL(random -> 5);

    @SuppressWarnings("ImmutableEnumChecker")
    private final ToDoubleFunction<SplittableRandom> draw;

    Shape(ToDoubleFunction<SplittableRandom> draw) {
      this.draw = draw;
    }

    double[] values(long seed, int count) {
      SplittableRandom random = new SplittableRandom(seed);
      return DoubleStream.generate(() -> draw.applyAsDouble(random)).limit(count).toArray();
    }
  }

  /** Returns how far a rank is from those that a value has among the inputs. */
  private static double rankError(double[] inputs, double rank, double value) {
    double below = Arrays.stream(inputs).filter(x -> x < value).count() / (double) inputs.length;
    double upTo = Arrays.stream(inputs).filter(x -> x <= value).count() / (double) inputs.length;
    return Math.max(0, Math.max(below - rank, rank - upTo));
  }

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

  private static void check(Cluster cluster, double[] x, double rankError, double wrongSlices) {
    cluster.sim.network().loss(0.1);
    var median = cluster.askEverywhere(s -> s.median("x"));
    var p99 = cluster.askEverywhere(s -> s.quantile("x", 0.99));
    Aggregator<Ranks> ranks = cluster.stats.on(0).ranks("x");
    cluster.sim.runCycles(151);
    assertThat(values(median).stream().distinct().map(value -> rankError(x, 0.5, value)))
        .allSatisfy(error -> assertThat(error).isLessThanOrEqualTo(rankError));
    assertThat(values(p99).stream().distinct().map(value -> rankError(x, 0.99, value)))
        .allSatisfy(error -> assertThat(error).isLessThanOrEqualTo(rankError));
    assertThat((double) misplaced(cluster, x, ranks)).isLessThanOrEqualTo(wrongSlices * x.length);
  }

  @ParameterizedTest
  @EnumSource(names = {"HEAVY_TAIL", "FEW_VALUES"})
  void fiveEpochsPlaceQuantilesToOneNode(Shape shape) {
    double[] x = shape.values(1, 100);
    check(Cluster.plain(1, x), x, 1.0 / x.length, 0.01);
  }

  @ParameterizedTest
  @EnumSource
  @Tag("soak")
  void fiveEpochsPlaceQuantilesOfAThousandValuesOfAnyShape(Shape shape) {
    double[] x = shape.values(2, 1000);
    check(Cluster.overNewscast(2, x), x, 0.002, shape == Shape.MANY_TIES ? 0.03 : 0.01);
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
