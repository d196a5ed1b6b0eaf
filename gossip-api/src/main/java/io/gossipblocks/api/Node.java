package io.gossipblocks.api;

import java.time.Duration;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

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

  /**
   * Uninstalls as {@link #uninstall(Object, Duration)} does, with the timing's deadline as grace.
   */
  CompletableFuture<Void> uninstall(Object handle);

  /**
   * Lets a protocol leave gracefully while the node stays. Those {@linkplain
   * ProtocolContext#dependsOn built on it} go first. Their pending and later operations fail as
   * closed. Repeating it does nothing, for the last 256 that were uninstalled.
   *
   * @param handle what {@link #install} returned, or a {@link DerivedHandle} of it
   * @param grace how long their goodbyes may take in all, up to a day
   * @return a future that completes when their resources are closed and their names are free, or
   *     fails as closed if the node closes first
   * @throws IllegalArgumentException for any other handle that is not installed on this node
   */
  CompletableFuture<Void> uninstall(Object handle, Duration grace);

  /** Returns the runtime's and the blocks' counters, by name. One may be absent while it is 0. */
  SortedMap<String, Long> counters();

  /** Returns whether peers answer this node. */
  Health health();
}
