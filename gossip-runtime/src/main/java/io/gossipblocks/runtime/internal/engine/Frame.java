package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.WireFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One message of one channel: its bytes, or in the simulator perhaps the object and its format. */
public final class Frame {
  final int channel;
  final int size;
  final Object content;
  final @Nullable WireFormat<?> format;

  /** Where it goes, for as long as it waits in a channel's queue. */
  @Nullable Destination destination;

  /** The next in that queue, and later the next in its datagram. */
  @Nullable Frame next;

  /** Makes a frame of an encoded message. */
  public Frame(int channel, byte[] bytes) {
    this(channel, bytes.length, bytes, null);
  }

  Frame(int channel, int size, Object content, @Nullable WireFormat<?> format) {
    this.channel = channel;
    this.size = size;
    this.content = content;
    this.format = format;
  }

  Destination takeDestination() {
    Destination to = Objects.requireNonNull(destination);
    destination = null;
    return to;
  }

  /** Returns the hash of its channel's name. */
  public int channel() {
    return channel;
  }

  /** Returns the encoded message. */
  @SuppressWarnings("unchecked") // The format is the one that sized the content.
  public byte[] bytes() {
    return format == null
        ? (byte[]) content
        : ((WireFormat<Object>) format).asCodec().encode(content);
  }

  /** Returns the next frame of its datagram. */
  public @Nullable Frame next() {
    return next;
  }
}
