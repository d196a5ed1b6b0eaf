package io.gossipblocks.sim;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** Draws and reshapes graphs, each held as every node's list of neighbours. */
final class Graphs {
  private Graphs() {}

  static int[][] random(int nodes, int degree, RandomGenerator random) {
    int[][] links = new int[nodes][degree];
    // One running shuffle of the offsets 1 to n - 1 serves all nodes.
    int[] offsets = IntStream.range(1, nodes).toArray();
    for (int node = 0; node < nodes; node++) {
      for (int k = 0; k < degree; k++) {
        int pick = random.nextInt(k, offsets.length);
        int offset = offsets[pick];
        offsets[pick] = offsets[k];
        offsets[k] = offset;
        links[node][k] = (node + offset) % nodes;
      }
    }
    return links;
  }

  /** Watts and Strogatz: a ring lattice, each of whose links may move its far end anywhere. */
  static int[][] smallWorld(int nodes, int degree, double rewiring, RandomGenerator random) {
    int[][] links = new int[nodes][degree / 2];
    for (int node = 0; node < nodes; node++) {
      for (int k = 0; k < degree / 2; k++) {
        links[node][k] = (node + k + 1) % nodes;
      }
    }
    for (int node = 0; node < nodes; node++) {
      for (int k = 0; k < degree / 2; k++) {
        // A dense graph may have no free end, so a link that finds none in a few draws stays.
        for (int draws = random.nextDouble() < rewiring ? 32 : 0; draws > 0; draws--) {
          int end = random.nextInt(nodes);
          if (end != node && !holds(links[node], end) && !holds(links[end], node)) {
            links[node][k] = end;
            break;
          }
        }
      }
    }
    return bothWays(links);
  }

  /** Barabási and Albert: from a clique, each newcomer links to nodes in proportion to degree. */
  static int[][] scaleFree(int nodes, int linksEach, RandomGenerator random) {
    int[][] links = new int[nodes][];
    int[] ends = new int[2 * nodes * linksEach];
    int endCount = 0;
    for (int node = 0; node < nodes; node++) {
      int[] chosen = new int[Math.min(node, linksEach)];
      Arrays.fill(chosen, -1);
      for (int k = 0; k < chosen.length; ) {
        int end = node <= linksEach ? k : ends[random.nextInt(endCount)];
        if (!holds(chosen, end)) {
          chosen[k++] = end;
        }
      }
      for (int end : chosen) {
        ends[endCount++] = end;
        ends[endCount++] = node;
      }
      links[node] = chosen;
    }
    return bothWays(links);
  }

  /** Adds each link's reverse. */
  static int[][] bothWays(int[][] links) {
    int[] free = inDegrees(links);
    int[][] both = new int[links.length][];
    Arrays.setAll(both, node -> Arrays.copyOf(links[node], links[node].length + free[node]));
    for (int node = 0; node < links.length; node++) {
      for (int end : links[node]) {
        both[end][both[end].length - free[end]--] = node;
      }
    }
    Arrays.setAll(both, node -> tidy(node, both[node]));
    return both;
  }

  static int[] inDegrees(int[][] links) {
    int[] degrees = new int[links.length];
    for (int[] ends : links) {
      for (int end : ends) {
        degrees[end]++;
      }
    }
    return degrees;
  }

  /** Returns a node's neighbours in order, once each, and without the node itself. */
  static int[] tidy(int node, int[] ends) {
    int[] sorted = ends.clone();
    Arrays.sort(sorted);
    int count = 0;
    for (int end : sorted) {
      if (end != node && (count == 0 || end != sorted[count - 1])) {
        sorted[count++] = end;
      }
    }
    return Arrays.copyOf(sorted, count);
  }

  private static boolean holds(int[] ends, int node) {
    for (int end : ends) {
      if (end == node) {
        return true;
      }
    }
    return false;
  }
}
