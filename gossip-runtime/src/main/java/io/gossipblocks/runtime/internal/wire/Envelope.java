package io.gossipblocks.runtime.internal.wire;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.runtime.internal.engine.Datagram;
import io.gossipblocks.runtime.internal.engine.Frame;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a datagram in wire version 1, and the one place that knows its overhead.
 *
 * <pre>
 * prefix  version:1 flags:1 cluster:4
 * body    sender:peer [recipient-id:8 recipient-incarnation:var] (channel:4 length:var message)*
 * </pre>
 */
public final class Envelope {
  /** The most that sealing adds: key id, salt, counter, echo, handshake number and tag. */
  public static final int MAX_SEAL_BYTES = 4 + 16 + 9 + (8 + 9) + 1 + 16;

  static final int VERSION = 1;
  static final int PREFIX_BYTES = 6;

  // The two lowest flags are the datagram's own.
  static final int HAS_RECIPIENT = 4;
  static final int SEALED = 8;
  static final int CHALLENGE = 16;

  private static final int MAX_RECIPIENT_BYTES = Long.BYTES + 9;
  private static final int MAX_FRAME_HEADER_BYTES = Integer.BYTES + 4;

  private Envelope() {}

  /** Returns the hash that stands for a cluster's name. */
  public static int clusterOf(String name) {
    return (int) Hashing.of(name);
  }

  /** Returns the size of an unsealed datagram without frames. */
  public static int headerBytes(Peer sender, @Nullable Peer recipient) {
    return PREFIX_BYTES
        + WireWriter.sizeOfPeer(sender)
        + (recipient == null ? 0 : Long.BYTES + WireWriter.sizeOfVarLong(recipient.incarnation()));
  }

  /** Returns what a message of this size adds to a datagram. */
  public static int frameBytes(int messageBytes) {
    return Integer.BYTES + WireWriter.sizeOfVarLong(messageBytes) + messageBytes;
  }

  /** Returns the most that a datagram with one message adds to it. */
  public static int maxOverhead(Peer sender, boolean sealed) {
    return headerBytes(sender, null)
        + MAX_RECIPIENT_BYTES
        + MAX_FRAME_HEADER_BYTES
        + (sealed ? MAX_SEAL_BYTES : 0);
  }

  static void writePrefix(WireWriter out, int cluster, int flags, @Nullable Peer recipient) {
    out.writeByte(VERSION).writeByte(flags | (recipient != null ? HAS_RECIPIENT : 0));
    out.writeInt(cluster);
  }

  static void writeBody(WireWriter out, Datagram datagram, @Nullable Peer recipient) {
    out.writePeer(datagram.sender());
    if (recipient != null) {
      out.writeLong(recipient.id()).writeVarLong(recipient.incarnation());
    }
    for (Frame frame = datagram.first(); frame != null; frame = frame.next()) {
      out.writeInt(frame.channel()).writeBytes(frame.bytes());
    }
  }

  /** Reads every frame, so that a cut datagram is refused whole. */
  static Datagram readBody(WireReader in, int flags, Address here) {
    Peer sender = in.readPeer();
    Peer recipient =
        (flags & HAS_RECIPIENT) != 0 ? new Peer(in.readLong(), in.readVarLong(), here) : null;
    Datagram datagram = new Datagram(sender, recipient, here);
    datagram.raise(flags & (Datagram.ASKS | Datagram.ANSWERS));
    while (in.remaining() > 0) {
      datagram.add(new Frame(in.readInt(), in.readBytes(in.remaining())));
    }
    return datagram;
  }
}
