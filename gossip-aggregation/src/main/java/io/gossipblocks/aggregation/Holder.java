package io.gossipblocks.aggregation;

import io.gossipblocks.api.Peer;

/**
 * A node, and the value that it had when an epoch began. Immutable, and equal when both are. Only
 * the library implements it.
 */
public interface Holder {
  /** Returns the node, which may have died since. */
  Peer peer();

  /** Returns its value. */
  double value();
}
