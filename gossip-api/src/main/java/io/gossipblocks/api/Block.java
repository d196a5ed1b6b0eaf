package io.gossipblocks.api;

import java.util.concurrent.CompletableFuture;

/**
 * The handle of an installed block. Handles are thread-safe and never block: reads give the last
 * published snapshot, and operations give a future that ends with a value, at its deadline, or when
 * the node closes. Listeners and futures run off the protocol thread.
 */
public interface Block {
  /**
   * Returns a future that completes once this block has joined its cluster; a node without seeds is
   * a cluster of one. It has no deadline, and fails if the node closes first.
   */
  CompletableFuture<Void> ready();
}
