package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.BitSet;

/** The messages that carry a large message in pieces, on a channel of the runtime's own. */
sealed interface Piece {
  int CHANNEL = 0;

  /** The most that {@link Data} adds to its bytes. */
  int OVERHEAD = 1 + 9 + 4 + 3 + 3;

  /** The fewest bytes in any piece but the last, which bounds their number. */
  int MIN_BYTES = 64;

  /** The number of the transfer, which is the sender's to give. */
  long transfer();

  /** Part {@code index} of {@code count}. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  record Data(long transfer, int channel, int count, int index, byte[] bytes) implements Piece {}

  /** The sender asks how far a transfer is. */
  record Probe(long transfer) implements Piece {}

  /** The receiver has all before {@code from}, and of the next {@code span} those in the set. */
  record Status(long transfer, int from, int span, BitSet present) implements Piece {}

  /** The receiver has the whole message. */
  record Done(long transfer) implements Piece {}

  default Frame toFrame() {
    WireWriter out = new WireWriter();
    if (this instanceof Data data) {
      out.writeByte(0).writeVarLong(transfer()).writeInt(data.channel());
      out.writeVarLong(data.count()).writeVarLong(data.index()).writeRaw(data.bytes());
    } else if (this instanceof Status status) {
      out.writeByte(2).writeVarLong(transfer());
      out.writeVarLong(status.from()).writeVarLong(status.span());
      out.writeBytes(status.present().toByteArray());
    } else {
      out.writeByte(this instanceof Probe ? 1 : 3).writeVarLong(transfer());
    }
    return new Frame(CHANNEL, out.toByteArray());
  }

  static Piece read(byte[] bytes, int assembledBytes) {
    WireReader in = new WireReader(bytes);
    int maxCount = assembledBytes / MIN_BYTES + 1;
    int kind = in.readByte();
    long transfer = in.readVarLong();
    return switch (kind) {
      case 0 -> {
        int channel = in.readInt();
        int count = in.readVarInt(maxCount);
        int index = in.readVarInt(count - 1);
        yield new Data(transfer, channel, count, index, in.readRaw(in.remaining()));
      }
      case 1 -> new Probe(transfer);
      case 2 ->
          new Status(
              transfer,
              in.readVarInt(maxCount),
              in.readVarInt(Integer.MAX_VALUE),
              BitSet.valueOf(in.readBytes(maxCount)));
      case 3 -> new Done(transfer);
      default -> throw new MalformedMessageException("unknown kind of piece " + kind);
    };
  }
}
