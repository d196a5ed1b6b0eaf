package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Handover;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.TableFormat;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/** One byte of type and flags, the epoch and its age, an exchange's id, and a table. */
enum MessageFormat implements WireFormat<Message> {
  INSTANCE;

  private static final int PROBE = 0;
  private static final int REQUEST = 1;
  private static final int REFUSAL = 2;
  private static final int REPLY = 3;
  private static final int HANDOVER = 4;
  private static final int TYPE_MASK = 15;
  private static final int FOUNDING = 16;
  private static final int LACKS_OUTCOME = 32;

  @Override
  public void write(WireWriter out, Message message) {
    if (message instanceof Request request) {
      Tally tally = request.tally();
      head(out, tally == null ? PROBE : REQUEST, message.stamp()).writeVarLong(request.id());
      if (tally != null) {
        TableFormat.write(out, tally.layout(), tally.numbers(), null);
      }
    } else if (message instanceof Reply reply) {
      Delta delta = reply.delta();
      head(out, delta == null ? REFUSAL : REPLY, message.stamp()).writeVarLong(reply.id());
      if (delta != null) {
        TableFormat.write(out, delta.layout(), null, delta.amounts());
      }
    } else if (message instanceof Handover handover) {
      Tally tally = handover.tally();
      head(out, HANDOVER, message.stamp());
      TableFormat.write(out, tally.layout(), tally.numbers(), handover.gap().amounts());
    }
  }

  private static WireWriter head(WireWriter out, int type, Stamp stamp) {
    int flags = (stamp.isFounding() ? FOUNDING : 0) | (stamp.lacksOutcome() ? LACKS_OUTCOME : 0);

    return out.writeByte(type | flags).writeVarLong(stamp.epoch()).writeVarLong(stamp.age());
  }

  @Override
  public Message read(WireReader in) {
    int head = in.readByte();
    Stamp stamp =
        new Stamp(
            in.readVarLong(),
            in.readVarInt(Integer.MAX_VALUE),
            (head & FOUNDING) != 0,
            (head & LACKS_OUTCOME) != 0);
    return switch (head & TYPE_MASK) {
      case PROBE -> new Request(stamp, in.readVarLong(), null);
      case REQUEST ->
          new Request(stamp, in.readVarLong(), new TableFormat(in, true, false).tally());
      case REFUSAL -> new Reply(stamp, in.readVarLong(), null);
      case REPLY -> new Reply(stamp, in.readVarLong(), new TableFormat(in, false, true).delta());
      case HANDOVER -> {
        TableFormat table = new TableFormat(in, true, true);
        yield new Handover(stamp, table.tally(), table.delta());
      }
      default -> throw new MalformedMessageException("unknown type " + (head & TYPE_MASK));
    };
  }

  @Override
  public int sizeOf(Message message) {
    Stamp stamp = message.stamp();
    int head = 1 + WireWriter.sizeOfVarLong(stamp.epoch()) + WireWriter.sizeOfVarLong(stamp.age());
    if (message instanceof Request request) {
      Tally tally = request.tally();
      int table = tally == null ? 0 : tally.layout().bytes(Double.BYTES);
      return head + WireWriter.sizeOfVarLong(request.id()) + table;
    }
    if (message instanceof Reply reply) {
      Delta delta = reply.delta();
      int table = delta == null ? 0 : delta.layout().bytes(Integer.BYTES);
      return head + WireWriter.sizeOfVarLong(reply.id()) + table;
    }
    return WireFormat.super.sizeOf(message);
  }
}
