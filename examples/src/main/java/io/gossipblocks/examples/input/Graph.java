package io.gossipblocks.examples.input;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A directed graph under a file's own names. Link k goes from node {@code from[k]} to {@code to[k]}
 * with a positive {@code weight[k]}. No link stands twice; a node may link to itself, or have none.
 */
public record Graph(List<String> names, int[] from, int[] to, double[] weight) {
  public int size() {
    return names.size();
  }

  public int links() {
    return from.length;
  }

  /** Returns the graph with every link turned round. */
  public Graph transposed() {
    return new Graph(names, to, from, weight);
  }

  /** Adds up the weights of repeated links, and leaves out links of weight 0. */
  static Graph merged(TextFile file, List<String> names, int[] from, int[] to, double[] weight) {
    long n = names.size();
    Map<Long, Double> links = new LinkedHashMap<>();
    for (int k = 0; k < from.length; k++) {
      links.merge(from[k] * n + to[k], weight[k], Double::sum);
    }
    if (links.size() < from.length) {
      file.note((from.length - links.size()) + " links are repeats, and add to their weight");
    }
    links.values().removeIf(sum -> sum == 0);
    double[] sums = links.values().stream().mapToDouble(sum -> sum).toArray();
    if (!Double.isFinite(Arrays.stream(sums).sum())) {
      throw file.wrong("its weights are too large to add up");
    }
    return new Graph(
        names,
        links.keySet().stream().mapToInt(link -> (int) (link / n)).toArray(),
        links.keySet().stream().mapToInt(link -> (int) (link % n)).toArray(),
        sums);
  }
}
