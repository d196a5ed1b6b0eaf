package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Bequest;
import io.gossipblocks.aggregation.internal.epoch.Message.Extension;
import io.gossipblocks.aggregation.internal.epoch.Message.OfChanges;
import io.gossipblocks.aggregation.internal.epoch.Message.OfWave;
import io.gossipblocks.aggregation.internal.epoch.Message.Offer;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.epoch.Message.Verdict;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Entrant;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.TableFormat;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveFormat;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.Objects;

/** What follows a probe that is more than one: a byte of kind, and that kind's fields. */
final class ExtensionFormat {
  /** An offer names no more queries than this, which keeps it far below a message's limit. */
  static final int MAX_NAMED = 128;

  private static final int REQUEST = 0;
  private static final int REFUSAL = 1;
  private static final int REPLY = 2;
  private static final int OFFER = 3;
  private static final int BEQUEST = 4;
  private static final int VERDICT = 5;
  private static final int WAVE = 6;
  private static final int OF_LAST_EPOCH = 128;

  private ExtensionFormat() {}

  static void write(WireWriter out, Extension message) {
    if (message instanceof OfChanges changes) {
      write(out, changes.isOfLastEpoch() ? OF_LAST_EPOCH : 0, changes.exchange());
    } else if (message instanceof Offer offer) {
      out.writeByte(OFFER).writeVarLong(offer.id());
      out.writeList(offer.named(), (to, query) -> query.write(to));
    } else if (message instanceof Bequest bequest) {
      out.writeByte(BEQUEST).writeVarLong(bequest.id()).writeVarLong(bequest.weight());
      TableFormat.write(out, bequest.tally().layout(), bequest.tally().numbers(), null);
    } else if (message instanceof Verdict verdict) {
      out.writeByte(VERDICT).writeVarLong(verdict.id()).writeBoolean(verdict.isAccepted());
    } else if (message instanceof OfWave wave) {
      WaveFormat.INSTANCE.write(out.writeByte(WAVE), wave.content());
    }
  }

  private static void write(WireWriter out, int flag, Message exchange) {
    if (exchange instanceof Request request) {
      Tally tally = Objects.requireNonNull(request.tally());
      out.writeByte(REQUEST | flag).writeVarLong(request.id()).writeVarLong(request.weight());
      TableFormat.write(out, tally.layout(), tally.numbers(), null);
    } else if (exchange instanceof Reply reply) {
      Delta delta = reply.delta();
      out.writeByte((delta == null ? REFUSAL : REPLY) | flag).writeVarLong(reply.id());
      if (delta != null) {
        TableFormat.write(out, delta.layout(), null, delta.amounts());
      }
    }
  }

  /** A later release's kind is read as the probe that it looks like. */
  static Message read(WireReader in, Stamp stamp) {
    int head = in.readByte();
    boolean isLast = (head & OF_LAST_EPOCH) != 0;
    return switch (head & ~OF_LAST_EPOCH) {
      case REQUEST -> {
        long id = in.readVarLong();
        int weight = in.readVarInt(1);
        Tally tally = new TableFormat(in, true, false, false).tally();
        yield new OfChanges(isLast, new Request(stamp, id, tally, weight));
      }
      case REFUSAL -> new OfChanges(isLast, new Reply(stamp, in.readVarLong(), null));
      case REPLY ->
          new OfChanges(
              isLast,
              new Reply(stamp, in.readVarLong(), new TableFormat(in, false, true, false).delta()));
      case OFFER ->
          new Offer(stamp, in.readVarLong(), in.readList(MAX_NAMED, ExtensionFormat::extreme));
      case BEQUEST -> bequest(in, stamp);
      case VERDICT -> new Verdict(stamp, in.readVarLong(), in.readBoolean());
      case WAVE -> new OfWave(stamp, WaveFormat.INSTANCE.read(in));
      default -> new Request(stamp, Extension.PROBE_ID, null);
    };
  }

  private static Query extreme(WireReader in) {
    Query query = Query.read(in);
    if (query == null || query.kind().isLinear()) {
      throw new MalformedMessageException("an offer names a query that has no holder");
    }
    return query;
  }

  private static Bequest bequest(WireReader in, Stamp stamp) {
    long id = in.readVarLong();
    int weight = in.readVarInt(Entrant.MAX_WEIGHT);
    Tally tally = new TableFormat(in, true, false).tally();
    if (weight == 0 || tally.layout().isAbridged()) {
      throw new MalformedMessageException("a bequest must have a weight, and name its queries");
    }
    return new Bequest(stamp, id, tally, weight);
  }
}
