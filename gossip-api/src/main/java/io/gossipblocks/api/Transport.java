package io.gossipblocks.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries byte arrays between nodes, unreliably. The runtime adds identity, batching, splitting and
 * encryption. An instance serves one node, once.
 *
 * <p>The {@code TransportContract} of gossip-testkit has a test for each of these rules.
 *
 * <ol>
 *   <li>Once {@link #start} returns, messages sent to the returned address reach the receiver, also
 *       when the sender knows only the text of that address.
 *   <li>A message arrives whole and unchanged, or not at all, and only at its address. It may be
 *       lost, repeated or overtaken, but an idle, healthy network delivers it.
 *   <li>Every size from one byte to {@link #maxMessageBytes} is carried.
 *   <li>{@link #send} never blocks. It returns false when its buffers are full.
 *   <li>{@link #send} to a dead or meaningless address loses that message, and neither throws nor
 *       harms messages to others.
 *   <li>The receiver owns the array that it is given: the transport never touches it again.
 *   <li>A receiver that throws costs that message only.
 *   <li>A message sent to a reply address reaches the sender that it came with.
 *   <li>{@link #resolve} of the text of a started transport's address gives that address.
 *   <li>{@link #close} is idempotent, and safe before {@code start}. After it, {@code send} does
 *       not throw, and deliveries stop.
 * </ol>
 */
public interface Transport extends AutoCloseable {
  /** Takes what arrives. It is quick, and may be called from any thread. */
  @FunctionalInterface
  interface Receiver {
    /**
     * Takes one message.
     *
     * @param replyTo the way back to its sender (a UDP source address, say), or null if unknown
     */
    void receive(byte[] message, @Nullable Address replyTo);
  }

  /**
   * Starts receiving, and returns the address that peers should use. It is called once, on the
   * thread that starts the node, and may block.
   */
  Address start(Receiver receiver);

  /**
   * Sends a message, or loses it. A node calls this from one thread, and gives up the array: the
   * transport may keep it.
   *
   * @return false if the message was dropped because a buffer is full
   */
  boolean send(Address to, byte[] message);

  /** Returns the largest array that {@link #send} carries: 512 or more, and 1,200 by default. */
  default int maxMessageBytes() {
    return 1200;
  }

  /**
   * Returns the largest message that the runtime may carry in pieces: 64 KiB by default, at most 16
   * MiB. Every node of a cluster must give the same answer.
   */
  default int maxAssembledBytes() {
    return 64 * 1024;
  }

  /**
   * Returns the addresses that a seed stands for now; by default its own text. It is called now and
   * then, off the protocol thread, and may block or throw.
   *
   * @throws IllegalArgumentException if the seed is so misspelt that it can never resolve
   */
  default List<Address> resolve(String seed) {
    return List.of(Address.of(seed));
  }

  /**
   * Returns false for an address that this transport can never reach, such as one of the other IP
   * version. The node warns of such a seed, and does not wait for it. It is called like {@link
   * #resolve}.
   */
  default boolean canDial(Address address) {
    return true;
  }

  /**
   * Returns whether strangers can neither read nor send messages: on loopback, in memory, or under
   * mutual TLS. If not, the default, a node starts only with keys or when declared insecure. It is
   * asked before {@link #start}.
   */
  default boolean isProtected() {
    return false;
  }

  /** Stops receiving, and releases threads and sockets. */
  @Override
  void close();
}
