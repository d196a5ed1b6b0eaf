package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Want;
import java.util.ArrayList;
import java.util.List;

/** The layout of a {@link Rumour}. Ids that follow one another travel as the first and a count. */
final class RumourFormat implements WireFormat<Rumour> {
  static final RumourFormat INSTANCE = new RumourFormat();

  /** More than a payload's other fields can ever take. */
  static final int HEADER_ROOM = 512;

  private static final int PAYLOAD = 0;
  private static final int HAVE = 1;
  private static final int DIGEST = 2;
  private static final int WANT = 3;

  private RumourFormat() {}

  @Override
  public void write(WireWriter out, Rumour rumour) {
    if (rumour instanceof Payload payload) {
      out.writeByte(PAYLOAD).writePeer(payload.origin()).writeVarLong(payload.sequence());
      out.writeVarLong(payload.ageMillis()).writeString(payload.topic());
      out.writeBytes(payload.bytes());
    } else if (rumour instanceof Have have) {
      out.writeByte(have.isDigest() ? DIGEST : HAVE).writeVarLong(have.largestBytes());
      writeRuns(out, have.ids());
    } else if (rumour instanceof Want want) {
      writeId(out.writeByte(WANT), want.id());
    }
  }

  @Override
  public Rumour read(WireReader in) {
    int kind = in.readByte();
    return switch (kind) {
      case PAYLOAD ->
          new Payload(
              in.readPeer(),
              in.readVarLong(),
              in.readVarLong(),
              in.readString(Checks.MAX_NAME_BYTES),
              in.readBytes(in.remaining()));
      case HAVE, DIGEST -> {
        int largestBytes = in.readVarInt(Integer.MAX_VALUE);
        yield new Have(kind == DIGEST, readRuns(in), largestBytes);
      }
      case WANT -> new Want(readId(in));
      default -> throw new MalformedMessageException("no broadcast message is of kind " + kind);
    };
  }

  private static void writeRuns(WireWriter out, List<Id> ids) {
    out.writeVarLong(ids.size());
    int start = 0;
    for (int end = 1; end <= ids.size(); end++) {
      if (end == ids.size() || !ids.get(end).follows(ids.get(end - 1))) {
        writeId(out, ids.get(start)).writeVarLong(end - start - 1L);
        start = end;
      }
    }
  }

  private static List<Id> readRuns(WireReader in) {
    int count = in.readVarInt(Have.MAX_IDS);
    List<Id> ids = new ArrayList<>();
    while (ids.size() < count) {
      Id first = readId(in);
      int more = in.readVarInt(count - ids.size() - 1);
      if (first.sequence() > Long.MAX_VALUE - more) {
        throw new MalformedMessageException("a run of ids passes the last sequence number");
      }
      for (int i = 0; i <= more; i++) {
        ids.add(new Id(first.origin(), first.incarnation(), first.sequence() + i));
      }
    }
    return List.copyOf(ids);
  }

  private static WireWriter writeId(WireWriter out, Id id) {
    return out.writeLong(id.origin()).writeVarLong(id.incarnation()).writeVarLong(id.sequence());
  }

  private static Id readId(WireReader in) {
    return new Id(in.readLong(), in.readVarLong(), in.readVarLong());
  }
}
