package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.jgrapht.Graph;
import org.jgrapht.alg.connectivity.ConnectivityInspector;
import org.jgrapht.alg.scoring.ClusteringCoefficient;
import org.jgrapht.alg.shortestpath.FloydWarshallShortestPaths;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.graph.SimpleGraph;
import org.junit.jupiter.api.Test;

class GraphFiguresTest {
  @Property(tries = 30)
  void figuresAgreeWithAnotherGraphLibrary(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int degree) {
    Topology topology = Topology.random(40, degree, seed);
    Graph<Integer, DefaultEdge> graph = new SimpleGraph<>(DefaultEdge.class);
    for (int node = 0; node < 40; node++) {
      graph.addVertex(node);
    }
    for (int node : graph.vertexSet()) {
      Arrays.stream(topology.neighbours(node)).forEach(end -> graph.addEdge(node, end));
    }
    var paths = new FloydWarshallShortestPaths<>(graph);
    double meanPath =
        graph.vertexSet().stream()
            .flatMap(from -> graph.vertexSet().stream().map(to -> paths.getPathWeight(from, to)))
            .mapToDouble(hops -> hops)
            .filter(hops -> hops > 0 && Double.isFinite(hops))
            .average()
            .orElseThrow();

    GraphFigures figures = GraphFigures.of(topology);

    assertThat(figures.pathLength()).isCloseTo(meanPath, within(1e-9));
    assertThat(figures.clustering())
        .isCloseTo(
            new ClusteringCoefficient<>(graph).getAverageClusteringCoefficient(), within(1e-9));
    assertThat(Arrays.stream(figures.components()).boxed().toList())
        .isEqualTo(
            new ConnectivityInspector<>(graph)
                .connectedSets().stream()
                    .map(Set::size)
                    .sorted(Comparator.reverseOrder())
                    .toList());
  }

  @Test
  void inDegreesFollowTheDirectionOfTheLinks() {
    List<int[]> star = List.of(new int[] {1, 0}, new int[] {2, 0}, new int[] {3, 0});

    GraphFigures figures = GraphFigures.of(Topology.fromEdges(4, star));

    assertThat(figures.inDegrees()).containsExactly(3, 0, 0, 0);
    assertThat(figures.inDegree().getAverage()).isEqualTo(0.75);
    assertThat(figures.inDegreeSpread()).isCloseTo(Math.sqrt(27) / 4, within(1e-12));
  }

  @Test
  void aGraphWithoutNodesHasZeros() {
    GraphFigures figures = GraphFigures.of(Topology.ofViews(List.of(), node -> List.of()));

    assertThat(figures.components()).isEmpty();
    assertThat(List.of(figures.pathLength(), figures.clustering(), figures.inDegreeSpread()))
        .containsOnly(0.0);
  }
}
