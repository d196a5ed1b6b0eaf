package io.gossipblocks.api;

import java.util.function.Consumer;

/**
 * Carries a protocol's events to the application. Each listener runs off the protocol thread, in
 * order, from a queue of its own, so it may block, throw or call any handle. When its queue is full
 * the oldest event is dropped, counted and logged. Only the library implements it.
 *
 * @param <E> the type of the events
 */
public interface Listeners<E> {
  /** Adds a listener for the events published from now on. Any thread. */
  Subscription add(Consumer<? super E> listener);

  /** Queues an event for every listener. Protocol thread only. */
  void publish(E event);

  /** Returns whether nobody listens, so that a costly event need not be made. Any thread. */
  boolean isEmpty();
}
