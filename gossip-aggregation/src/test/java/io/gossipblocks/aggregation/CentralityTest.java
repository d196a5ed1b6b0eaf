package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.DirectedWeightedPseudograph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CentralityTest {
  private final Simulator sim = Simulator.builder().build();

  private <H> Deployment<H> start(int nodes, Function<PeerSampler, Protocol<H>> block) {
    sim.network().loss(0.1).duplication(0.05).delay(Duration.ofMillis(300));
    sim.addNodes(nodes);
    return sim.deploy(node -> node.install(block.apply(Cluster.uniform(sim, node))));
  }

  private void link(Deployment<? extends Centrality> nodes, double[][] weights) {
    for (int i = 0; i < weights.length; i++) {
      Map<Peer, Double> links = new LinkedHashMap<>();
      for (int j = 0; j < weights.length; j++) {
        links.put(sim.node(j).self(), weights[i][j]);
      }
      nodes.on(i).setLinks(links);
    }
  }

  /** Some nodes link to themselves, and some to nobody. */
  private static double[][] randomGraph(long seed, int nodes) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] weights = new double[nodes][nodes];
    for (int k = 0; k < 2 * nodes; k++) {
      weights[random.nextInt(nodes)][random.nextInt(nodes)] = random.nextDouble(0.1, 5);
    }
    return weights;
  }

  private static double[][] stronglyConnected(long seed, int nodes) {
    double[][] weights = randomGraph(seed, nodes);
    IntStream.range(0, nodes).forEach(i -> weights[i][(i + 1) % nodes] += 1);
    return weights;
  }

  private static void assertPageRank(Deployment<Centrality> nodes, double[][] weights) {
    assertPageRank(nodes, weights, 1e-4);
  }

  private static void assertPageRank(
      Deployment<Centrality> nodes, double[][] weights, double limit) {
    var graph =
        new DirectedWeightedPseudograph<Integer, DefaultWeightedEdge>(DefaultWeightedEdge.class);
    IntStream.range(0, weights.length).forEach(graph::addVertex);
    for (int i = 0; i < weights.length; i++) {
      for (int j = 0; j < weights.length; j++) {
        if (weights[i][j] > 0) {
          graph.setEdgeWeight(graph.addEdge(i, j), weights[i][j]);
        }
      }
    }
    var exact = new org.jgrapht.alg.scoring.PageRank<>(graph, 0.85, 1000, 1e-12);
    double error =
        IntStream.range(0, weights.length)
            .mapToDouble(i -> Math.abs(nodes.on(i).score().orElseThrow() - exact.getVertexScore(i)))
            .sum();
    assertThat(error).isLessThan(limit);
  }

  /** By Perron and Frobenius only the dominant eigenvector is positive. */
  private static void assertEigenvector(Deployment<Eigenvector> nodes, double[][] weights) {
    RealMatrix inflow = MatrixUtils.createRealMatrix(weights).transpose();
    RealVector x =
        MatrixUtils.createRealVector(
            nodes.live().stream().mapToDouble(node -> node.score().orElseThrow()).toArray());
    assertThat(x.getMinValue()).isPositive();
    assertThat(x.getNorm()).isCloseTo(1, within(1e-4));
    RealVector growth = inflow.operate(x).ebeDivide(x);
    for (int i = 0; i < weights.length; i++) {
      assertThat(nodes.on(i).eigenvalue().orElseThrow())
          .isCloseTo(growth.getMinValue(), withinPercentage(0.1))
          .isCloseTo(growth.getMaxValue(), withinPercentage(0.1));
    }
  }

  @Test
  void pageRankMatchesACentralCalculationAsLinksChangeAndNodesDie() {
    Deployment<Centrality> ranks = start(40, PageRank::over);
    link(ranks, randomGraph(1, 40));
    assertThat(ranks.on(0).score()).isEmpty();
    sim.runCycles(150);
    assertPageRank(ranks, randomGraph(1, 40));

    IntStream.range(30, 40).forEach(i -> sim.node(i).crash());
    link(ranks, randomGraph(2, 30));
    sim.runCycles(180);
    assertPageRank(ranks, randomGraph(2, 30));
  }

  @Test
  void pageRankAppearsEarlyAndSaysWhenItHasSettled() {
    Deployment<Centrality> ranks = start(40, PageRank::over);
    link(ranks, randomGraph(1, 40));
    sim.runCycles(28);
    assertThat(ranks.live()).allMatch(rank -> rank.score().isPresent());

    for (int graph = 1; graph <= 2; graph++) {
      assertThat(sim.runUntil(() -> ranks.live().stream().anyMatch(Centrality::isSettled), 80))
          .isTrue();
      assertPageRank(ranks, randomGraph(graph, 40), 1e-3);
      sim.runCycles(20);
      assertThat(ranks.live()).allMatch(Centrality::isSettled);

      link(ranks, randomGraph(graph + 1, 40));
      sim.runCycles(15);
      assertThat(ranks.live()).noneMatch(Centrality::isSettled);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1, 1e200})
  void powerIterationFindsTheDominantEigenpairAtAnyScale(double scale) {
    double[][] weights =
        MatrixUtils.createRealMatrix(stronglyConnected(1, 20)).scalarMultiply(scale).getData();
    Deployment<Eigenvector> nodes = start(20, PowerIteration::over);
    link(nodes, weights);
    sim.runCycles(300);
    assertEigenvector(nodes, weights);
  }

  @Test
  void aPeriodicGraphConverges() {
    double[][] cycle = {{0, 1, 0}, {0, 0, 2}, {32, 0, 0}};
    Deployment<Eigenvector> nodes = start(3, PowerIteration::over);
    link(nodes, cycle);
    sim.runCycles(40);
    assertThat(nodes.live()).noneMatch(Centrality::isSettled);

    sim.runCycles(260);

    assertThat(nodes.live()).allMatch(Centrality::isSettled);
    assertEigenvector(nodes, cycle);
    assertThat(nodes.on(0).eigenvalue().orElseThrow()).isCloseTo(4, within(1e-4));
  }

  @Test
  void oneNodeWithALoopHasItsWeightAsTheEigenvalue() {
    Deployment<Eigenvector> nodes = start(1, PowerIteration::over);
    link(nodes, new double[][] {{7}});
    sim.runCycles(100);
    assertEigenvector(nodes, new double[][] {{7}});
  }

  @Test
  void theEigenpairFollowsNewLinksAndNewNodes() {
    Deployment<Eigenvector> nodes = start(10, PowerIteration::over);
    link(
        nodes,
        MatrixUtils.createRealMatrix(stronglyConnected(1, 10)).scalarMultiply(1e6).getData());
    sim.runCycles(100);
    sim.addNodes(5);
    link(nodes, stronglyConnected(2, 15));
    sim.runCycles(450);
    assertEigenvector(nodes, stronglyConnected(2, 15));
  }

  @ParameterizedTest
  @ValueSource(longs = {3, 6, 14})
  void scoresThatWereHundredsOfDigitsApartSoonRecover(long graph) {
    double[][] weights = new double[10][10];
    IntStream.range(0, 10).forEach(i -> weights[i][(i + 1) % 10] = i < 5 ? 1e300 : 1);
    Deployment<Eigenvector> nodes = start(10, PowerIteration::over);
    link(nodes, weights);
    sim.runCycles(100);

    link(nodes, stronglyConnected(graph, 10));
    sim.runCycles(400);

    assertEigenvector(nodes, stronglyConnected(graph, 10));
  }

  @Test
  void badLinksAreRefusedAtTheCall() {
    Centrality rank = start(3, peers -> PageRank.over(peers).maxLinks(2)).on(0);
    Peer peer = sim.node(1).self();
    Map<Peer, Integer> all = new LinkedHashMap<>();
    sim.liveNodes().stream().map(SimNode::self).forEach(each -> all.put(each, 1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> rank.setLinks(all))
        .withMessageContaining("the number of links must be from 0 to 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> rank.setLinks(Map.of(peer, 1, new Peer(peer.id(), 9, peer.address()), 1)))
        .withMessageContaining("two links");
    for (double weight : new double[] {-1, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> rank.setLinks(Map.of(peer, weight)))
          .withMessageContaining("a weight must be");
    }
  }
}
