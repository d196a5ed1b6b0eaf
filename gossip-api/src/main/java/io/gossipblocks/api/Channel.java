package io.gossipblocks.api;

/**
 * Sends one protocol's messages to its counterparts on other nodes. They may be lost, repeated or
 * reordered. Small messages to one peer share a datagram, and large ones travel in pieces. For the
 * protocol thread only. Only the library implements it.
 *
 * <p>Each way to send returns false, and sends nothing, while the channel's queue for that peer is
 * full, and once the protocol is uninstalled. A sender of much stops sooner, by {@link #hasRoom}.
 * Each throws {@link IllegalArgumentException} for a message above {@link #maxMessageBytes}.
 *
 * @param <M> the type of the messages
 */
public interface Channel<M> {
  /**
   * Takes a channel's messages, on the protocol thread.
   *
   * @param <M> the type of the messages
   */
  @FunctionalInterface
  interface Receiver<M> {
    /** Takes one message. */
    void receive(Peer from, M message);
  }

  /**
   * The way back to the sender of one message. Only the library implements it.
   *
   * @param <M> the type of the messages
   */
  interface Reply<M> {
    /** Returns who sent the message. */
    Peer to();

    /** Sends as {@link Channel#reply} would have, any number of times. */
    boolean send(M message);
  }

  /** Sends to one life of one node, which may be this one. No other takes the message. */
  boolean send(Peer to, M message);

  /** Sends to whichever other node of this cluster has an address, such as a seed's. */
  boolean send(Address to, M message);

  /**
   * Sends to the sender of the message being received, back the way that it came. That reaches a
   * node even if its advertised address cannot be dialled.
   *
   * @throws IllegalStateException outside a {@link Receiver}
   */
  boolean reply(M message);

  /**
   * Keeps the way back of the message being received, for an answer that takes time.
   *
   * @throws IllegalStateException outside a {@link Receiver}
   */
  Reply<M> replyLater();

  /**
   * Returns whether a message to this peer would leave soon. While it is false, more only adds
   * delay, so keep what can wait and go on in {@link #whenRoom}.
   */
  boolean hasRoom(Peer to);

  /**
   * Runs a task once, in a later turn, when there is room for this peer; at the latest when the
   * runtime gives up what waits for it. Another task may have taken the room, so ask again.
   */
  Subscription whenRoom(Peer to, Runnable task);

  /**
   * Returns whether messages of this channel are still on their way to a peer, or large ones are
   * arriving from it. To repeat a question meanwhile would only lengthen the queue.
   */
  boolean isUnderway(Peer peer);

  /** Returns the size of the largest message: 64 KiB over UDP. Any thread. */
  int maxMessageBytes();

  /** Returns the size up to which a message surely needs one datagram only. Any thread. */
  int maxUnsplitBytes();
}
