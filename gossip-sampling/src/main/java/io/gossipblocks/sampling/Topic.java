package io.gossipblocks.sampling;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Subscription;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * One named stream of broadcasts. Thread-safe, and never blocks. Only the library implements it.
 *
 * @param <T> the type of the payloads
 */
public interface Topic<T> {
  /**
   * One delivered broadcast. Only the library implements it.
   *
   * @param <T> the type of the payload
   */
  interface Message<T> {
    /** Returns the node that published it. */
    Peer origin();

    /**
     * Returns its number among all that this life of the origin published. Numbers are consecutive
     * from 0, or from a higher start if the origin had uninstalled a block before it installed this
     * one.
     */
    long sequence();

    /** Returns the decoded payload, which is this listener's own. */
    T payload();
  }

  /** Returns the topic's name. */
  String name();

  /**
   * Sends a payload to every node, this one too. It is encoded before this returns.
   *
   * <p>The future completes once the message is on its way, which is after the node has joined, and
   * when the cluster can take it: a publisher that waits for its futures is slowed to the cluster's
   * pace. It fails with a {@link GossipException} whose reason is {@code OVERLOADED} if too much
   * waits already, or {@code DEADLINE} if it has waited too long. Nothing was sent then, so it is
   * safe to try again.
   *
   * @throws IllegalArgumentException if the payload is above {@link Broadcaster#maxPayloadBytes}
   */
  CompletableFuture<Void> publish(T payload);

  /**
   * Tells a listener of each message that arrives from now on. Payloads are decoded on its thread,
   * and one that does not decode is reported like a listener that throws.
   */
  Subscription onMessage(Consumer<? super Message<T>> listener);
}
