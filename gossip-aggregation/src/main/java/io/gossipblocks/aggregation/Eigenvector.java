package io.gossipblocks.aggregation;

import java.util.OptionalDouble;

/**
 * One node's component of the dominant eigenvector, as its {@link #score}. The scores of all nodes
 * make a vector of length 1, and are renewed every 30 cycles. Only the library implements it.
 */
public interface Eigenvector extends Centrality {
  /** Returns this node's estimate of the dominant eigenvalue, renewed every 10 cycles. */
  OptionalDouble eigenvalue();
}
