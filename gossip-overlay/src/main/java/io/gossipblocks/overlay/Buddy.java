package io.gossipblocks.overlay;

import io.gossipblocks.api.Peer;

/** A node whose user has a similar taste. Immutable. Only the library implements it. */
public interface Buddy {
  /** Returns the node. */
  Peer peer();

  /** Returns how similar its preferences are to this node's, from -1 to 1. */
  double similarity();

  /** Returns the preferences that it showed at the last exchange. */
  Preferences preferences();
}
