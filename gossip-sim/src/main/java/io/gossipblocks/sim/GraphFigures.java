package io.gossipblocks.sim;

import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Measures a {@link Topology}, such as a snapshot of the nodes' views. In-degrees follow the links'
 * direction; clustering, paths and components ignore it. Immutable. Each figure is worked out when
 * it is asked for, and is 0 where the graph is too small to have one.
 */
public final class GraphFigures {
  private static final int PATH_SOURCES = 100;

  private final int[] inDegrees;
  private final int[][] neighbours;

  private GraphFigures(int[][] links) {
    this.inDegrees = Graphs.inDegrees(links);
    this.neighbours = Graphs.bothWays(links);
  }

  /** Returns the figures of a graph of at most 100,000,000 links. */
  public static GraphFigures of(Topology graph) {
    Checks.range("the number of links", graph.links(), 0, Topology.MAX_LINKS);
    return new GraphFigures(
        IntStream.range(0, graph.size()).mapToObj(graph::neighbours).toArray(int[][]::new));
  }

  /** Returns how many links lead to each node. */
  public int[] inDegrees() {
    return inDegrees.clone();
  }

  /** Returns the least, mean and greatest in-degree. */
  public IntSummaryStatistics inDegree() {
    return Arrays.stream(inDegrees).summaryStatistics();
  }

  /** Returns the population's standard deviation of the in-degrees. */
  public double inDegreeSpread() {
    double mean = inDegree().getAverage();
    return Math.sqrt(
        Arrays.stream(inDegrees).mapToDouble(d -> (d - mean) * (d - mean)).average().orElse(0));
  }

  /**
   * Returns the share of the pairs of a node's neighbours that are linked, averaged over the nodes.
   * A node with fewer than two neighbours counts as 0.
   */
  public double clustering() {
    int[] neighbourOf = new int[neighbours.length];
    Arrays.fill(neighbourOf, -1);
    double sum = 0;
    for (int node = 0; node < neighbours.length; node++) {
      for (int near : neighbours[node]) {
        neighbourOf[near] = node;
      }
      long linked = 0;
      for (int near : neighbours[node]) {
        for (int far : neighbours[near]) {
          linked += neighbourOf[far] == node ? 1 : 0;
        }
      }
      double degree = neighbours[node].length;
      sum += degree < 2 ? 0 : linked / (degree * (degree - 1));
    }
    return sum / Math.max(1, neighbours.length);
  }

  /**
   * Returns the mean number of hops between two connected nodes. It is exact up to 100 nodes, and
   * beyond that is taken from 100 of them, the same in each call.
   */
  public double pathLength() {
    int size = neighbours.length;
    if (size == 0) {
      return 0;
    }
    int[] sources =
        new SplittableRandom(size)
            .ints(0, size)
            .distinct()
            .limit(Math.min(size, PATH_SOURCES))
            .toArray();
    int[] hops = new int[size];
    int[] queue = new int[size];
    long total = 0;
    long pairs = 0;
    for (int source : sources) {
      Arrays.fill(hops, -1);
      pairs += explore(source, hops, queue) - 1;
      total += Arrays.stream(hops).filter(h -> h > 0).asLongStream().sum();
    }
    return total / (double) Math.max(1, pairs);
  }

  /** Returns the sizes of the connected components, largest first. */
  public int[] components() {
    int[] hops = new int[neighbours.length];
    int[] queue = new int[neighbours.length];
    Arrays.fill(hops, -1);
    IntStream.Builder sizes = IntStream.builder();
    for (int node = 0; node < neighbours.length; node++) {
      if (hops[node] < 0) {
        sizes.add(explore(node, hops, queue));
      }
    }
    return sizes.build().map(size -> -size).sorted().map(size -> -size).toArray();
  }

  /** Fills in the hops from a source, breadth first, and returns how many nodes it reached. */
  private int explore(int source, int[] hops, int[] queue) {
    int reached = 1;
    queue[0] = source;
    hops[source] = 0;
    for (int next = 0; next < reached; next++) {
      int node = queue[next];
      for (int near : neighbours[node]) {
        if (hops[near] < 0) {
          hops[near] = hops[node] + 1;
          queue[reached++] = near;
        }
      }
    }
    return reached;
  }
}
