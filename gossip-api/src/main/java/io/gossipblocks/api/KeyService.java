package io.gossipblocks.api;

import java.util.concurrent.CompletableFuture;

/**
 * Sends questions to the owners of keys; see {@link DhtRouter#serve}. Thread-safe. Only the library
 * implements it.
 *
 * @param <Q> the type of the questions
 * @param <A> the type of the answers
 */
public interface KeyService<Q, A> extends Subscription {
  /**
   * Asks a key's owner, and asks again until it answers. An owner remembers its recent answers, so
   * a repeat does not run its handler again; but if the key changes hands meanwhile, the old and
   * the new owner may both run theirs. The future fails with a {@link GossipException}: {@code
   * FAILED} if the handler throws or the owner does not serve this name, {@code OVERLOADED} if the
   * owner is too busy, and otherwise at the deadline.
   *
   * @throws IllegalArgumentException if the question has more than {@link #maxPayloadBytes} bytes
   */
  CompletableFuture<A> ask(Key key, Q question);

  /** Returns the size of the largest question or answer, once encoded. */
  int maxPayloadBytes();

  /** Stops answering on this node, and frees the name. Later questions fail as {@code CLOSED}. */
  @Override
  void close();
}
