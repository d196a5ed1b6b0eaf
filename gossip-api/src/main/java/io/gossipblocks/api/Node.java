package io.gossipblocks.api;

import java.util.SortedMap;

/**
 * A member of a cluster, real or simulated. Code that composes its blocks on this interface runs
 * unchanged in both worlds. Only the library implements it.
 */
public interface Node {
  /** Returns this node's id, incarnation and advertised address. */
  Peer self();

  /**
   * Starts a protocol on this node, and returns its handle. If the protocol throws, so does this,
   * and nothing of it stays installed.
   *
   * @throws IllegalStateException if the node is closed, or a channel's name is taken
   */
  <H> H install(Protocol<H> protocol);

  /** Returns the runtime's and the blocks' counters, by name. One may be absent while it is 0. */
  SortedMap<String, Long> counters();

  /** Returns whether peers answer this node. */
  Health health();
}
