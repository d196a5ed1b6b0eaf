package io.gossipblocks.benchmarks.membership;

/** The nodes of one library in this JVM. All join through the first. */
interface Members {
  /** Starts a node, which runs the task for each broadcast that it receives from another. */
  void add(Runnable onBroadcast);

  /** Returns how large this node takes the cluster to be. */
  long sizeAt(int node);

  /** Returns whether this node has as many peers as it wants of a cluster of this size. */
  boolean hasJoined(int node, int size);

  void broadcast(int node, byte[] payload);
}
