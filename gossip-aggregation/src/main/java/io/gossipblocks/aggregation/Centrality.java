package io.gossipblocks.aggregation;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.Peer;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * One node's place in a graph whose nodes know only their own outgoing links. Thread-safe, and
 * never blocks. Only the library implements it.
 */
public interface Centrality extends Block {
  /**
   * Replaces this node's outgoing links, from its next cycle on. Each costs one small message a
   * cycle. A link may lead to this node itself, and a weight of 0 is no link. A link reaches one
   * life of its target: set it again when that restarts, and take it out when that is gone.
   *
   * @param weights for each target, a finite weight that is not negative
   * @throws IllegalArgumentException for a bad weight, two lives of one node, or too many links
   */
  void setLinks(Map<Peer, ? extends Number> weights);

  /** Returns this node's score, which is empty at first and then settles over many cycles. */
  OptionalDouble score();

  /**
   * Returns whether the score has stopped moving, to about a thousandth. For {@link PageRank} that
   * is said of all nodes; news of a changed link elsewhere takes some cycles to arrive.
   */
  boolean isSettled();
}
