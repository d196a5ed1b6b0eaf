package io.gossipblocks.api;

/**
 * The compact binary layout of a channel's messages.
 *
 * <p>Messages must be immutable, and must hold their values at the precision of the wire: outside
 * wire mode the simulator hands the sender's own object to the receiver. A later version may append
 * fields to a message, which earlier readers skip.
 *
 * @param <M> the type of the messages
 */
public interface WireFormat<M> {
  /** Writes one message. */
  void write(WireWriter out, M message);

  /**
   * Reads one message. Throwing drops it.
   *
   * @throws MalformedMessageException if the bytes are no such message
   */
  M read(WireReader in);

  /** Returns exactly how many bytes {@link #write} writes. Override it only for speed. */
  default int sizeOf(M message) {
    WireWriter counter = WireWriter.counting();
    write(counter, message);
    return counter.size();
  }

  /** Returns this format as a codec. */
  default Codec<M> asCodec() {
    return Codec.of(
        message -> {
          WireWriter out = new WireWriter();
          write(out, message);
          return out.toByteArray();
        },
        bytes -> read(new WireReader(bytes)));
  }
}
