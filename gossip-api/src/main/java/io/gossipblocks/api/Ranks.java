package io.gossipblocks.api;

/**
 * Places a node among all nodes, ordered by a value and then by unsigned id. Immutable. Only the
 * library implements it.
 */
public interface Ranks {
  /** Returns the estimated share of nodes, from 0 to 1, that come before this value and id. */
  double rankOf(double value, long id);
}
