package io.gossipblocks.api;

/**
 * Sends one protocol's messages to its counterparts on other nodes. They may be lost, repeated or
 * reordered. Small messages to one peer share a datagram, and large ones travel in pieces. For the
 * protocol thread only. Only the library implements it.
 *
 * <p>Each way to send returns false, and sends nothing, while the channel's queue is full. It
 * throws {@link IllegalArgumentException} for a message above {@link #maxMessageBytes}.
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

  /** Returns the size of the largest message: 64 KiB over UDP. Any thread. */
  int maxMessageBytes();

  /** Returns the size up to which a message surely needs one datagram only. Any thread. */
  int maxUnsplitBytes();
}
