package io.gossipblocks.examples.aggregation;

import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Graph;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jgrapht.alg.connectivity.KosarajuStrongConnectivityInspector;
import org.jgrapht.alg.scoring.PageRank;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.DirectedWeightedPseudograph;

/**
 * What a central calculation finds.
 *
 * @param eigenvalue NaN for PageRank
 */
public record ExactScores(double[] scores, double eigenvalue) {
  private static final int MAX_ITERATIONS = 100_000;
  private static final double TOLERANCE = 1e-14;

  public static ExactScores pageRank(Graph graph, double damping) {
    PageRank<Integer, DefaultWeightedEdge> rank =
        new PageRank<>(convert(graph), damping, MAX_ITERATIONS, TOLERANCE);
    return new ExactScores(
        IntStream.range(0, graph.size()).mapToDouble(rank::getVertexScore).toArray(), Double.NaN);
  }

  /** Averages each step with the last, so that a periodic graph converges too. */
  public static ExactScores eigenvector(Graph graph) {
    double[] x = new double[graph.size()];
    Arrays.fill(x, 1 / Math.sqrt(x.length));
    double eigenvalue = Double.NaN;
    double change = 1;
    for (int i = 0; i < MAX_ITERATIONS && change > TOLERANCE; i++) {
      double[] next = new double[x.length];
      for (int k = 0; k < graph.links(); k++) {
        next[graph.to()[k]] += graph.weight()[k] * x[graph.from()[k]];
      }
      eigenvalue = normalise(next);
      change = 0;
      for (int node = 0; node < x.length; node++) {
        change = Math.max(change, Math.abs(next[node] - x[node]));
        x[node] += next[node];
      }
      normalise(x);
    }
    return new ExactScores(x, eigenvalue);
  }

  /** Scales to length 1, and returns the length that it had. */
  private static double normalise(double[] x) {
    double largest = Arrays.stream(x).max().orElseThrow();
    double length = largest * Math.sqrt(Arrays.stream(x).map(v -> Math.pow(v / largest, 2)).sum());
    Arrays.setAll(x, i -> x[i] / length);
    return length;
  }

  /** Returns the largest part in which every node reaches every other, and itself. */
  public static Graph core(Graph graph) {
    var whole = convert(graph);
    Set<Integer> largest =
        new KosarajuStrongConnectivityInspector<>(whole)
            .stronglyConnectedSets().stream()
                .filter(
                    part ->
                        part.size() > 1 || part.stream().allMatch(v -> whole.containsEdge(v, v)))
                .max(Comparator.comparingInt(Set::size))
                .orElseThrow(() -> new BadInput("--eigenvector needs a cycle; the graph has none"));
    return part(graph, largest::contains);
  }

  /** Returns the graph of the kept nodes, in their order, and the links among them. */
  static Graph part(Graph graph, IntPredicate isKept) {
    int[] kept = IntStream.range(0, graph.size()).filter(isKept).toArray();
    int[] links =
        IntStream.range(0, graph.links())
            .filter(k -> isKept.test(graph.from()[k]) && isKept.test(graph.to()[k]))
            .toArray();
    return new Graph(
        Arrays.stream(kept).mapToObj(graph.names()::get).toList(),
        Arrays.stream(links).map(k -> Arrays.binarySearch(kept, graph.from()[k])).toArray(),
        Arrays.stream(links).map(k -> Arrays.binarySearch(kept, graph.to()[k])).toArray(),
        Arrays.stream(links).mapToDouble(k -> graph.weight()[k]).toArray());
  }

  private static DirectedWeightedPseudograph<Integer, DefaultWeightedEdge> convert(Graph graph) {
    var converted =
        new DirectedWeightedPseudograph<Integer, DefaultWeightedEdge>(DefaultWeightedEdge.class);
    IntStream.range(0, graph.size()).forEach(converted::addVertex);
    for (int k = 0; k < graph.links(); k++) {
      converted.setEdgeWeight(converted.addEdge(graph.from()[k], graph.to()[k]), graph.weight()[k]);
    }
    return converted;
  }
}
