package io.gossipblocks.overlay;

import io.gossipblocks.api.Peer;

/**
 * Another node of an {@link Overlay}. Immutable, and equal when peer and profile are. Only the
 * library implements it.
 *
 * @param <P> the type of the profiles
 */
public interface Neighbour<P> {
  /** Returns the node. */
  Peer peer();

  /** Returns the latest profile heard of it. */
  P profile();
}
