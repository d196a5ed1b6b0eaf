package io.gossipblocks.netty.internal;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.List;

/**
 * The bytes of a connection, the same both ways: a greeting, and then frames of a two-byte length
 * and a message. The greeting and an empty frame are signs of life, and decode to an empty array.
 */
public final class Framing extends ByteToMessageDecoder {
  public static final int MAX_MESSAGE_BYTES = 0xffff;

  private static final int GREETING = 'G' << 24 | 'B' << 16 | 'T' << 8 | '1';
  private static final int TLS_HANDSHAKE = 0x16;
  private static final int TLS_ALERT = 0x15;

  private boolean greeted;

  Framing() {}

  static ByteBuf greeting(ByteBufAllocator allocator) {
    return allocator.ioBuffer(Integer.BYTES).writeInt(GREETING);
  }

  static ByteBuf frame(ByteBufAllocator allocator, byte[] message) {
    ByteBuf frame = allocator.ioBuffer(Short.BYTES + message.length);
    return frame.writeShort(message.length).writeBytes(message);
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (!greeted) {
      if (in.readableBytes() >= Integer.BYTES) {
        checkGreeting(in);
        greeted = true;
        out.add(new byte[0]);
      }
    } else if (in.readableBytes() >= Short.BYTES
        && in.readableBytes() >= Short.BYTES + in.getUnsignedShort(in.readerIndex())) {
      byte[] message = new byte[in.readUnsignedShort()];
      in.readBytes(message);
      out.add(message);
    }
  }

  private static void checkGreeting(ByteBuf in) {
    int greeting = in.readInt();
    if (greeting != GREETING) {
      in.skipBytes(in.readableBytes());
      int first = greeting >>> 24;
      throw new CorruptedFrameException(
          first == TLS_HANDSHAKE || first == TLS_ALERT
              ? "it speaks TLS, and this node does not"
              : "it does not speak this transport's protocol");
    }
  }
}
