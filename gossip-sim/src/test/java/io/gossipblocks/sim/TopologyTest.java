package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;

class TopologyTest {
  @Test
  void aRandomGraphHasBinomialInDegrees() {
    Topology graph = Topology.random(2000, 20, 1);

    for (int node = 0; node < 2000; node++) {
      assertThat(Graphs.tidy(node, graph.neighbours(node))).hasSize(20);
    }
    assertThat(GraphFigures.of(graph).inDegreeSpread())
        .isCloseTo(Math.sqrt(20 * (1 - 20 / 1999.0)), within(0.25));
  }

  @Test
  void rewiringALatticeShortensPathsLongBeforeItEndsClustering() {
    GraphFigures lattice = GraphFigures.of(Topology.smallWorld(1000, 10, 0, 1));
    Topology rewired = Topology.smallWorld(1000, 10, 0.1, 1);
    double latticeClustering = 3 * (10 - 2) / (4.0 * (10 - 1));

    assertThat(lattice.clustering()).isCloseTo(latticeClustering, within(1e-9));
    assertThat(lattice.pathLength()).isCloseTo(1000 / 20.0, within(0.5));
    assertThat(rewired.links()).isEqualTo(10_000);
    assertThat(GraphFigures.of(rewired).clustering())
        .isCloseTo(latticeClustering * Math.pow(0.9, 3), within(0.02));
    assertThat(GraphFigures.of(rewired).pathLength()).isLessThan(5);
  }

  @Test
  void scaleFreeDegreesFollowThePowerLaw() {
    int[] degrees = GraphFigures.of(Topology.scaleFree(10_000, 3, 1)).inDegrees();

    for (int k : new int[] {3, 6, 20}) {
      double expected = 10_000 * 3.0 * 4 / (k * (k + 1));
      assertThat((double) Arrays.stream(degrees).filter(d -> d >= k).count())
          .isCloseTo(expected, within(3 * Math.sqrt(expected)));
    }
  }

  @Test
  void anEdgeListLosesItsLoopsAndRepeats() {
    Topology graph =
        Topology.fromEdges(3, List.of(new int[] {0, 2}, new int[] {0, 0}, new int[] {0, 2}));

    assertThat(graph.neighbours(0)).containsExactly(2);
    assertThat(graph.neighbours(2)).isEmpty();
    assertThat(graph.undirected().neighbours(2)).containsExactly(0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Topology.fromEdges(3, List.of(new int[] {0, 3})))
        .withMessage("an edge must be two nodes from 0 to 2, but is [0, 3]");
  }

  @Test
  void aFixedSamplerGivesEachNeighbourOnceARoundInARandomOrder() {
    Simulator sim = Simulator.builder().build();
    sim.addNodes(8);
    PeerSampler peers = Topology.complete(8).deployOn(sim).on(3);
    long[] firsts = new long[7];

    for (int round = 0; round < 2000; round++) {
      List<Peer> given = Stream.generate(() -> peers.sample().orElseThrow()).limit(7).toList();
      assertThat(given.stream().map(sim::indexOf).sorted()).containsExactly(0, 1, 2, 4, 5, 6, 7);
      firsts[peers.view().indexOf(given.get(0))]++;
    }

    double[] even = IntStream.range(0, 7).mapToDouble(i -> 1).toArray();
    assertThat(new ChiSquareTest().chiSquareTest(even, firsts)).isGreaterThan(0.001);
    assertThat(peers.sample(99)).containsExactlyInAnyOrderElementsOf(peers.view());
  }

  @Test
  void aSnapshotOfTheViewsLeavesOutTheDead() {
    Simulator sim = Simulator.builder().build();
    sim.addNodes(5);
    Deployment<PeerSampler> peers = Topology.smallWorld(5, 2, 0, 1).deployOn(sim);
    sim.node(4).crash();

    Topology line = Topology.ofViews(sim.liveNodes(), node -> peers.on(node).view());

    assertThat(GraphFigures.of(line).inDegrees()).containsExactly(1, 2, 2, 1);
  }
}
