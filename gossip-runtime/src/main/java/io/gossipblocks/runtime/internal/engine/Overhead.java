package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireWriter;
import org.jspecify.annotations.Nullable;

/** What the envelope adds to messages, so that the engine can pack them without encoding. */
public final class Overhead {
  /** Version, flags and the cluster's hash. */
  public static final int PREFIX_BYTES = 6;

  /** The most that sealing adds: key id, salt, counter, echo, handshake number and tag. */
  public static final int MAX_SEAL_BYTES = 4 + 16 + 9 + (8 + 9) + 1 + 16;

  private static final int MAX_RECIPIENT_BYTES = Long.BYTES + 9;
  private static final int MAX_FRAME_HEADER_BYTES = Integer.BYTES + 4;

  private Overhead() {}

  /** Returns the size of an unsealed datagram without frames. */
  static int headerBytes(Peer sender, @Nullable Peer recipient) {
    return PREFIX_BYTES
        + WireWriter.sizeOfPeer(sender)
        + (recipient == null ? 0 : Long.BYTES + WireWriter.sizeOfVarLong(recipient.incarnation()));
  }

  /** Returns what a message of this size adds to a datagram. */
  static int frameBytes(int messageBytes) {
    return Integer.BYTES + WireWriter.sizeOfVarLong(messageBytes) + messageBytes;
  }

  /** Returns the most that a datagram with one message adds to it. */
  static int maxOverhead(Peer sender, boolean sealed) {
    return headerBytes(sender, null)
        + MAX_RECIPIENT_BYTES
        + MAX_FRAME_HEADER_BYTES
        + (sealed ? MAX_SEAL_BYTES : 0);
  }
}
