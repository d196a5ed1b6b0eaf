package io.gossipblocks.examples.aggregation;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The values that nodes get when no file gives them. */
public enum Workload {
  /** Node 0 has the number of nodes and the others 0: a mean of 1, and the hardest start. */
  PEAK,
  /** Even between 0 and 1. */
  UNIFORM,
  /** e to the power of a standard normal number. */
  LOGNORMAL;

  public double[] values(int nodes, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return switch (this) {
      case PEAK -> IntStream.range(0, nodes).mapToDouble(node -> node == 0 ? nodes : 0).toArray();
      case UNIFORM -> random.doubles(nodes).toArray();
      case LOGNORMAL ->
          IntStream.range(0, nodes).mapToDouble(node -> Math.exp(random.nextGaussian())).toArray();
    };
  }
}
