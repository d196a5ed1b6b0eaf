package io.gossipblocks.benchmarks.membership;

import java.io.IOException;
import java.time.Duration;
import java.util.function.IntConsumer;

/** The member lists of one library, on nodes that join through the first. */
interface Lists extends AutoCloseable {
  /** Starts a node, and tells a listener the number of each other that joins or fails there. */
  void add(IntConsumer onJoin, IntConsumer onFailure) throws IOException;

  /** Ends a node without a word. */
  void crash(int node);

  /** Stops a node for a time, and returns when it runs again. */
  void pause(int node, Duration time) throws IOException, InterruptedException;

  @Override
  void close();
}
