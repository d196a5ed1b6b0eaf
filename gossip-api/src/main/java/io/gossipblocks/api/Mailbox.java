package io.gossipblocks.api;

import java.util.concurrent.CompletableFuture;

/**
 * Sends messages to the handlers of one name on other nodes; see {@link Messenger}. Thread-safe.
 * Only the library implements it.
 *
 * @param <M> the type of the messages
 */
public interface Mailbox<M> extends Subscription {
  /**
   * Sends a message to a peer, which may be this node, and sends it again until it has arrived. The
   * peer's handler runs at most once for it, in no promised order with other messages.
   *
   * @return a future that completes when the handler has returned, or fails with a {@link
   *     GossipException}: {@code FAILED} if the handler throws or the peer does not serve this
   *     name, {@code OVERLOADED} if either node is too busy and the handler has not run, and
   *     otherwise at the deadline, when it may have run
   * @throws IllegalArgumentException if the message has more than {@link #maxPayloadBytes} bytes
   */
  CompletableFuture<Void> send(Peer to, M message);

  /** Returns the size of the largest message or answer, once encoded. */
  int maxPayloadBytes();

  /**
   * Removes its handler from this node, if it has one, which frees the name. Later calls fail as
   * {@code CLOSED}.
   */
  @Override
  void close();
}
