package io.gossipblocks.store;

import io.gossipblocks.store.internal.copies.MemoryStorage;
import java.io.IOException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Where one node of one {@link ReplicatedStore} keeps its copies: a map from texts to records that
 * only the store interprets. Implement it to use another engine.
 *
 * <ol>
 *   <li>The store makes one call at a time, though not always from the same thread. Only {@link
 *       #close} may overlap another call.
 *   <li>{@link #load} comes first. Each run of {@link #put} and {@link #remove} ends with a {@link
 *       #commit}, and no write is acknowledged before that has returned.
 *   <li>After a crash or an exception, each change since the last commit may be there or not, but
 *       no record may be there in part. The store goes on calling after an exception.
 *   <li>Any text is a key, the empty one too. Neither side changes an array that it has passed.
 * </ol>
 */
public interface Storage extends AutoCloseable {
  /**
   * Returns an empty storage on the heap. Closing it keeps its contents, so that a test can give it
   * to a node's next life. A store on it therefore {@linkplain ReplicatedStore#waitForHolders
   * waits} for crashed holders; one that is given no storage does not.
   */
  static Storage inMemory() {
    return new MemoryStorage();
  }

  /**
   * Shows every record to a visitor, in any order.
   *
   * @throws IllegalStateException if another store is using this storage
   */
  void load(BiConsumer<String, byte[]> visitor) throws IOException;

  /** Returns a key's record, or null if there is none. */
  byte @Nullable [] read(String key) throws IOException;

  /** Sets a key's record. */
  void put(String key, byte[] record) throws IOException;

  /** Removes a key's record, if there is one. */
  void remove(String key) throws IOException;

  /** Returns once all changes so far would survive a loss of power. */
  void commit() throws IOException;

  /**
   * Returns whether calls may block, as by default. Then they are made off the protocol thread, and
   * the writes that arrive during one commit share the next.
   */
  default boolean mayBlock() {
    return true;
  }

  /** Releases what this storage holds. The node calls it when it has stopped. Idempotent. */
  @Override
  void close() throws IOException;
}
