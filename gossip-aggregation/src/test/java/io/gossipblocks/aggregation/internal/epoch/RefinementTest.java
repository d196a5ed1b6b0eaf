package io.gossipblocks.aggregation.internal.epoch;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.aggregation.Shape;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Distribution;
import io.gossipblocks.aggregation.internal.mass.Kind;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How thresholds refine from epoch to epoch, with the averaging done exactly and centrally. */
class RefinementTest {
  private static final int NODES = 1000;
  private static final int EPOCHS = 5;

  private static Distribution refine(Query query, double[] x, long[] ids) {
    long smallest = Arrays.stream(ids).min().orElseThrow();
    Tally last = null;
    for (int epoch = 0; epoch < EPOCHS; epoch++) {
      Contributor[] nodes = new Contributor[NODES];
      Contributor owner = null;
      for (int i = 0; i < NODES; i++) {
        nodes[i] = Samples.node(ids[i], x[i], last);
        owner = ids[i] == smallest ? nodes[i] : owner;
      }
      Tally all = Samples.asking(owner, List.of(query));
      for (Contributor node : nodes) {
        all = all.adopt(Tally.first(node).adopt(all.layout(), node).layout(), owner);
      }
      double[] means = new double[all.numbers().length];
      for (Contributor node : nodes) {
        double[] terms = Tally.first(node).adopt(all.layout(), node).numbers();
        Arrays.setAll(means, place -> means[place] + terms[place] / NODES);
      }
      last = new Tally(all.layout(), means);
    }
    return new Distribution(last.read(query));
  }

  @ParameterizedTest
  @EnumSource
  void fiveEpochsPlaceQuantilesAndSlicesOfAnyShape(Shape shape) {
    double[] x = shape.values(2, NODES);
    long[] ids = new SplittableRandom(3).longs(NODES).toArray();
    List<Integer> inOrder =
        IntStream.range(0, NODES)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(i -> x[i])
                    .thenComparing(i -> ids[i], Long::compareUnsigned))
            .toList();
    for (double rank : new double[] {0.5, 0.99}) {
      double found = refine(new Query(Kind.QUANTILE, "x", "", rank), x, ids).quantile(rank);
      assertThat(Shape.rankError(x, rank, found)).as("at %s", rank).isLessThanOrEqualTo(0.002);
    }
    Distribution ranks = refine(new Query(Kind.RANKS, "x", ""), x, ids);
    assertThat(
            inOrder.stream()
                .filter(
                    i ->
                        (int) (10 * ranks.rankOf(x[i], ids[i])) != 10 * inOrder.indexOf(i) / NODES))
        .hasSizeLessThanOrEqualTo(NODES / 100);
  }
}
