package io.gossipblocks.api;

/**
 * A count that only grows, shown by {@link Node#counters}. For the protocol thread only. Only the
 * library implements it.
 */
public interface Counter {
  /** Adds an amount. */
  void add(long amount);

  /** Adds one. */
  default void increment() {
    add(1);
  }
}
