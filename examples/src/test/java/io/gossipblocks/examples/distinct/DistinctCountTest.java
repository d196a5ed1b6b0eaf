package io.gossipblocks.examples.distinct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DistinctCountTest {
  /** Three standard errors. */
  private static final int TOLERANCE_PERCENT = 10;

  private static final Codec<Sketch> CODEC = Sketch.FORMAT.asCodec();

  @Test
  void allNodesAgreeOnTheCountDespiteLossAndDuplication() {
    Simulator sim = Simulator.builder().seed(1).build();
    sim.network().loss(0.2).duplication(0.1);
    Deployment<DistinctCount> counts = deploy(sim, 100);
    for (int visit = 0; visit < 20_000; visit++) {
      counts.on(sim.randomNode()).add("visitor " + visit % 10_000);
    }

    sim.runCycles(20);

    long first = counts.on(0).estimate();
    assertThat(first).isCloseTo(10_000, withinPercentage(TOLERANCE_PERCENT));
    assertThat(counts.live()).extracting(DistinctCount::estimate).containsOnly(first);
  }

  @Test
  void theSidesOfAPartitionCountApartAndThenTogether() {
    Simulator sim = Simulator.builder().seed(2).build();
    Deployment<DistinctCount> counts = deploy(sim, 40);
    sim.runCycles(10);
    sim.network().partition(node -> node.index() < 20);
    counts.on(0).add("left");
    counts.on(39).add("right");

    sim.runCycles(30);
    assertThat(counts.live()).extracting(DistinctCount::estimate).containsOnly(1L);

    sim.network().heal();
    assertThat(sim.runUntil(() -> counts.live().stream().allMatch(c -> c.estimate() == 2), 100))
        .isTrue();
  }

  @Test
  void aSketchIsOneByteForEachRegister() {
    byte[] expected = new byte[1024];
    expected[1] = 3;

    // Ten bits name register 1, and the first one bit after them is the third.
    assertThat(CODEC.encode(Sketch.EMPTY.with(new Key(0b1_001L << 51)))).isEqualTo(expected);
    expected[1] = 56;
    assertThatThrownBy(() -> CODEC.decode(expected)).isInstanceOf(MalformedMessageException.class);
  }

  @Property
  void aSketchSurvivesTheWire(@ForAll List<Long> hashes) {
    Sketch sketch = Sketch.EMPTY;
    for (long hash : hashes) {
      sketch = sketch.with(new Key(hash));
    }

    assertThat(CODEC.decode(CODEC.encode(sketch))).usingRecursiveComparison().isEqualTo(sketch);
  }

  private static Deployment<DistinctCount> deploy(Simulator sim, int nodes) {
    sim.addNodes(nodes);
    return sim.deploy(node -> node.install(DistinctCount.over(node.install(Newscast.create()))));
  }
}
