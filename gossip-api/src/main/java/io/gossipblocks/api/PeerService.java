package io.gossipblocks.api;

import java.util.concurrent.CompletableFuture;

/**
 * Asks the handlers of one name on other nodes; see {@link Messenger}. Thread-safe. Only the
 * library implements it.
 *
 * @param <Q> the type of the questions
 * @param <A> the type of the answers
 */
public interface PeerService<Q, A> extends Mailbox<Q> {
  /** Does as {@link #send}, with the same limits and failures, and gives the handler's answer. */
  CompletableFuture<A> ask(Peer to, Q question);
}
