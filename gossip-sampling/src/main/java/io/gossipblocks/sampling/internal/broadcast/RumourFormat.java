package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Fetch;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Graft;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Lack;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Past;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Prune;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Push;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Supply;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Want;
import java.util.ArrayList;
import java.util.List;

/**
 * The layout of a {@link Rumour}. Release 0.1.0 reads at most 2,048 ids in a have, so the rest
 * follow in fields that it skips. Those fields also tell that the sender knows the later kinds.
 */
final class RumourFormat implements WireFormat<Rumour> {
  static final RumourFormat INSTANCE = new RumourFormat();

  /** More than the other fields of a message with one payload can ever take. */
  static final int HEADER_ROOM = 512;

  /** The most that a range takes. */
  static final int RANGE_BYTES = 32;

  static final int LISTED_IDS = 2048;

  private static final int PAYLOAD = 0;
  private static final int HAVE = 1;
  private static final int DIGEST = 2;
  private static final int WANT = 3;
  private static final int FETCH = 4;
  private static final int SUPPLY = 5;
  private static final int GRAFT = 6;
  private static final int PUSH = 7;
  private static final int PRUNE = 8;
  private static final int LACK = 9;
  private static final List<Offer> OFFERS =
      List.of(Offer.HELD, Offer.FRESH, Offer.LEAVING, Offer.POLL);

  private RumourFormat() {}

  @Override
  public void write(WireWriter out, Rumour rumour) {
    if (rumour instanceof Payload payload) {
      Batch message = payload.message();
      out.writeByte(PAYLOAD).writePeer(message.origin()).writeVarLong(message.first());
      out.writeVarLong(message.ageMillis()).writeString(message.topic()).writeRaw(message.packed());
    } else if (rumour instanceof Have have) {
      writeHave(out.writeByte(have.isDigest() ? DIGEST : HAVE), have);
    } else if (rumour instanceof Want want) {
      writeId(out.writeByte(WANT), want.id());
    } else if (rumour instanceof Fetch fetch) {
      out.writeByte(FETCH).writeVarLong(fetch.request());
      out.writeList(fetch.ids(), RumourFormat::writeRange);
    } else if (rumour instanceof Supply supply) {
      writeBatches(out.writeByte(SUPPLY).writeVarLong(supply.request()), supply.batches());
    } else if (rumour instanceof Graft graft) {
      writeSource(out.writeByte(GRAFT), graft.source()).writeVarLong(graft.edge());
      out.writeVarLong(graft.from());

    } else if (rumour instanceof Push push) {
      writeBatches(out.writeByte(PUSH).writeVarLong(push.edge()), push.batches());
    } else if (rumour instanceof Prune prune) {
      writeSource(out.writeByte(PRUNE), prune.source()).writeVarLong(prune.edge());
    } else if (rumour instanceof Lack lack) {
      out.writeByte(LACK).writeVarLong(lack.last()).writeVarLong(lack.count());
    }
  }

  @Override
  public Rumour read(WireReader in) {
    int kind = in.readByte();
    return switch (kind) {
      case PAYLOAD -> new Payload(readBatch(in, in.readPeer(), 1));
      case HAVE, DIGEST -> readHave(in, kind == DIGEST);
      case WANT -> new Want(readId(in));
      case FETCH ->
          new Fetch(in.readVarLong(), in.readList(Fetch.MAX_RANGES, RumourFormat::readRange));
      case SUPPLY -> new Supply(in.readVarLong(), readBatches(in, 0));
      case GRAFT -> new Graft(readSource(in), in.readVarLong(), in.readVarLong());
      case PUSH -> new Push(in.readVarLong(), readBatches(in, 1));
      case PRUNE -> new Prune(readSource(in), in.readVarLong());
      case LACK -> new Lack(in.readVarLong(), in.readVarLong());
      default -> throw new MalformedMessageException("no broadcast message is of kind " + kind);
    };
  }

  private static void writeHave(WireWriter out, Have have) {
    List<Range> listed = new ArrayList<>();
    List<Range> rest = new ArrayList<>();
    long count = 0;
    for (Range range : have.ids()) {
      long room = Math.min(LISTED_IDS - count, range.count());
      if (room > 0) {
        listed.add(range.head(room));
        count += room;
      }
      if (room < range.count()) {
        rest.add(range.part(range.first() + room, range.last()));
      }
    }
    out.writeVarLong(have.largestBytes()).writeVarLong(count);
    listed.forEach(range -> writeRange(out, range));
    if (have.offer() != Offer.SINGLY) {
      out.writeByte(OFFERS.indexOf(have.offer())).writeList(rest, RumourFormat::writeRange);
      out.writeList(
          have.past(), (to, past) -> writeRange(to, past.ids()).writeVarLong(past.ageMillis()));
    }
  }

  private static Have readHave(WireReader in, boolean isDigest) {
    int largestBytes = in.readVarInt(Integer.MAX_VALUE);
    List<Range> ids = new ArrayList<>();
    long left = in.readVarInt(LISTED_IDS);
    while (left > 0) {
      Range range = readRange(in);
      ids.add(range);
      left -= range.count();
    }
    if (left < 0) {
      throw new MalformedMessageException("a have lists more ids than it says");
    }
    if (in.remaining() == 0) {
      return new Have(isDigest, List.copyOf(ids), largestBytes, Offer.SINGLY, List.of());
    }
    int code = in.readByte();
    ids.addAll(in.readList(Have.MAX_RANGES, RumourFormat::readRange));
    List<Past> past =
        in.readList(Have.MAX_PAST, from -> new Past(readRange(from), from.readVarLong()));
    Offer offer = code < OFFERS.size() ? OFFERS.get(code) : Offer.HELD;
    return new Have(isDigest, List.copyOf(ids), largestBytes, offer, past);
  }

  private static void writeBatches(WireWriter out, List<Batch> batches) {
    out.writeVarLong(batches.size());
    if (!batches.isEmpty()) {
      out.writePeer(batches.get(0).origin());
    }
    for (Batch batch : batches) {
      out.writeByte(batch.count()).writeVarLong(batch.first()).writeVarLong(batch.ageMillis());
      out.writeString(batch.topic()).writeRaw(batch.packed());
    }
  }

  private static List<Batch> readBatches(WireReader in, int least) {
    int count = in.readCount(Integer.MAX_VALUE);
    if (count < least) {
      throw new MalformedMessageException("a push has no batch");
    }
    List<Batch> batches = new ArrayList<>();
    if (count > 0) {
      Peer origin = in.readPeer();
      while (batches.size() < count) {
        batches.add(readBatch(in, origin, in.readVarInt(Batch.MAX_COUNT)));
      }
    }
    return List.copyOf(batches);
  }

  private static Batch readBatch(WireReader in, Peer origin, int count) {
    long first = in.readVarLong();
    checkRun(first, count - 1L);
    long ageMillis = in.readVarLong();
    String topic = in.readString(Checks.MAX_NAME_BYTES);
    List<byte[]> payloads = new ArrayList<>(count);
    while (payloads.size() < count) {
      payloads.add(in.readBytes(in.remaining()));
    }
    return Batch.of(origin, first, ageMillis, topic, payloads);
  }

  private static WireWriter writeRange(WireWriter out, Range range) {
    return writeId(out, range).writeVarLong(range.count() - 1);
  }

  private static Range readRange(WireReader in) {
    Range id = readId(in);
    long more = in.readVarLong();
    checkRun(id.first(), more);
    return id.part(id.first(), id.first() + more);
  }

  private static void checkRun(long first, long more) {
    if (more < 0 || (first ^ (first + more)) >>> Source.SEQUENCE_BITS != 0) {
      throw new MalformedMessageException("a run of ids is empty, or passes its source's last");
    }
  }

  private static WireWriter writeId(WireWriter out, Range id) {
    return out.writeLong(id.origin()).writeVarLong(id.incarnation()).writeVarLong(id.first());
  }

  private static Range readId(WireReader in) {
    long origin = in.readLong();
    long incarnation = in.readVarLong();
    long sequence = in.readVarLong();
    return new Range(origin, incarnation, sequence, sequence);
  }

  private static WireWriter writeSource(WireWriter out, Source source) {
    out.writeLong(source.origin()).writeVarLong(source.incarnation());
    return out.writeVarLong(source.installation());
  }

  private static Source readSource(WireReader in) {
    return new Source(
        in.readLong(), in.readVarLong(), in.readVarInt((int) Source.LAST_INSTALLATION));
  }
}
