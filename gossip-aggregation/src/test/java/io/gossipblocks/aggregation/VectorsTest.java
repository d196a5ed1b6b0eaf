package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Aggregator;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VectorsTest {
  private final Cluster cluster = Cluster.of(0, 0, 0, 0);

  @Test
  void theLongestVectorIsAveragedElementByElementOverThoseThatHaveOne() {
    int length = Aggregation.MAX_VECTOR_LENGTH;
    for (int node = 0; node < 3; node++) {
      double[] vector = new double[length];
      double factor = node;
      Arrays.setAll(vector, i -> factor * i - 7);
      cluster.stats.on(node).setVector("v", vector);
      Arrays.fill(vector, Double.NaN);
    }
    Aggregator<List<Double>> mean = cluster.stats.on(3).averageVector("v", length);

    List<Double> found = cluster.sim.await(mean.next()).value();

    assertThat(found).hasSize(length);
    IntStream.range(0, length)
        .forEach(i -> assertThat(found.get(i)).isCloseTo(i - 7.0, within(1e-4)));
  }

  @Test
  void aVectorOfAnotherLengthGivesNoValueAndSaysWhy() {
    cluster.stats.on(0).setVector("v", 1, 2);
    cluster.stats.on(1).setVector("v", 1, 2, 3);
    Aggregator<List<Double>> mean = cluster.stats.on(0).averageVector("v", 2);

    assertThat(cluster.sim.await(mean.now()).problem().orElseThrow()).contains("not 2 long");
    assertThat(cluster.sim.await(mean.next()).problem().orElseThrow()).contains("not 2 long");
  }

  @Test
  void badVectorsAreRefusedAtTheCall() {
    Aggregation stats = cluster.stats.on(0);
    for (double[] bad : new double[][] {{}, new double[1025], {1, Double.NaN}}) {
      assertThatIllegalArgumentException().isThrownBy(() -> stats.setVector("v", bad));
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> stats.averageVector("v", 1025))
        .withMessageContaining("the length must be from 1 to 1024");
  }
}
