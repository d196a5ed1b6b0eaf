package io.gossipblocks.benchmarks.stream;

/** The nodes of one library in this JVM, of which the first publishes. */
interface Group {
  /** Starts a node, which runs the task for each message that it hears. */
  void add(Runnable onMessage) throws Exception;

  /** Returns whether every node knows all the others. */
  boolean isFormed();

  /** Offers a message, and blocks while the library pushes back. */
  void publish(byte[] payload) throws Exception;

  /** Waits for what has been offered, and returns how many messages were accepted. */
  long accepted();
}
