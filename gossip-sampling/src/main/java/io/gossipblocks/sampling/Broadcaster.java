package io.gossipblocks.sampling;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.Codec;

/** The handle of an installed {@link Broadcast}. Only the library implements it. */
public interface Broadcaster extends Block {
  /**
   * Returns a topic whose payloads pass through this codec; {@link Codec#bytes} for plain bytes. It
   * costs nothing until it is listened to, and may be asked for again.
   *
   * @param name 1 to 128 bytes of UTF-8, without control characters
   */
  <T> Topic<T> topic(String name, Codec<T> codec);

  /**
   * Returns the size of the largest encoded payload: 512 bytes less than the transport's largest
   * message, so 65,024 over UDP, and at most half the buffer.
   */
  int maxPayloadBytes();
}
