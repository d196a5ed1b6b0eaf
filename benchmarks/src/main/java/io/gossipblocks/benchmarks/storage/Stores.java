package io.gossipblocks.benchmarks.storage;

import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;

/** The nodes of one library's store in this JVM, with three copies of each value. */
interface Stores {
  /** Runs a callback where its future ends. Hazelcast would otherwise hand each to a pool. */
  Executor INLINE = Runnable::run;

  CompletionStage<?> put(int node, String key, byte[] value);

  /** Completes with whether the key was found. */
  CompletionStage<Boolean> get(int node, String key);

  /** Puts and waits, in the library's quickest way. */
  default void putAndWait(int node, String key, byte[] value) {
    put(node, key, value).toCompletableFuture().join();
  }
}
