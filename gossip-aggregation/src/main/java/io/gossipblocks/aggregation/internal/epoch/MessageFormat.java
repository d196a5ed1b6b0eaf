package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Extension;
import io.gossipblocks.aggregation.internal.epoch.Message.Handover;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Entrant;
import io.gossipblocks.aggregation.internal.mass.TableFormat;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.Objects;

/**
 * One byte of type and flags, the epoch and its age, an exchange's id, and a table. What release
 * 0.1.0 does not know comes after those: notes on what is unusual, and an extension.
 */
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
  private static final int AFTER_FIRST_RELEASE = 64;
  private static final int HAS_NOTES = 128;

  // The notes.
  private static final int MIXED = 1;
  private static final int PACE = 2;
  private static final int WEIGHT = 4;
  private static final int EXTENSION = 8;
  private static final int SITS_OUT = 16;

  @Override
  public void write(WireWriter out, Message message) {
    Stamp stamp = message.stamp();
    int notes = notes(message);
    int flags =
        (stamp.isFounding() ? FOUNDING : 0)
            | (stamp.lacksOutcome() ? LACKS_OUTCOME : 0)
            | (stamp.pace() != null ? AFTER_FIRST_RELEASE : 0)
            | (notes != 0 ? HAS_NOTES : 0);
    out.writeByte(type(message) | flags).writeVarLong(stamp.epoch()).writeVarLong(stamp.age());
    if (message instanceof Request request) {
      Tally tally = request.tally();
      out.writeVarLong(request.id());
      if (tally != null) {
        TableFormat.write(out, tally.layout(), tally.numbers(), null);
      }
    } else if (message instanceof Reply reply) {
      Delta delta = reply.delta();
      out.writeVarLong(reply.id());
      if (delta != null) {
        TableFormat.write(out, delta.layout(), null, delta.amounts());
      }
    } else if (message instanceof Handover handover) {
      Tally tally = handover.tally();
      TableFormat.write(out, tally.layout(), tally.numbers(), handover.gap().amounts());
    } else {
      out.writeVarLong(Extension.PROBE_ID);
    }
    if (notes != 0) {
      writeNotes(out.writeByte(notes), notes, message);
    }
  }

  private static int type(Message message) {
    if (message instanceof Request request) {
      return request.tally() == null ? PROBE : REQUEST;
    } else if (message instanceof Reply reply) {
      return reply.delta() == null ? REFUSAL : REPLY;
    }
    return message instanceof Handover ? HANDOVER : PROBE;
  }

  private static int notes(Message message) {
    Pace pace = message.stamp().pace();
    if (pace == null) {
      return 0;
    }
    int notes = (message.stamp().isMixed() ? MIXED : 0) | (pace.equals(Pace.DEFAULT) ? 0 : PACE);
    notes |= message.stamp().sitsOut() ? SITS_OUT : 0;
    if (message instanceof Request request) {
      return notes | (request.weight() == 1 ? 0 : WEIGHT);
    }
    return message instanceof Reply || message instanceof Handover ? notes : notes | EXTENSION;
  }

  private static void writeNotes(WireWriter out, int notes, Message message) {
    if ((notes & PACE) != 0) {
      Pace pace = Objects.requireNonNull(message.stamp().pace());
      out.writeVarLong(pace.cycle()).writeVarLong(pace.cycles());
    }
    if ((notes & WEIGHT) != 0) {
      out.writeVarLong(((Request) message).weight());
    }
    if (message instanceof Extension extension) {
      ExtensionFormat.write(out, extension);
    }
  }

  @Override
  public Message read(WireReader in) {
    int head = in.readByte();
    int type = head & TYPE_MASK;
    if (type > HANDOVER) {
      throw new MalformedMessageException("unknown type " + type);
    }
    long epoch = in.readVarLong();
    int age = in.readVarInt(Integer.MAX_VALUE);
    long id = type == HANDOVER ? 0 : in.readVarLong();
    TableFormat table =
        type == PROBE || type == REFUSAL
            ? null
            : new TableFormat(in, type != REPLY, type != REQUEST);
    boolean isOld = (head & AFTER_FIRST_RELEASE) == 0;
    int notes = isOld || (head & HAS_NOTES) == 0 ? 0 : in.readByte();
    Pace pace = (notes & PACE) != 0 ? readPace(in) : Pace.DEFAULT;
    int weight = (notes & WEIGHT) != 0 ? in.readVarInt(Entrant.MAX_WEIGHT) : 1;
    Stamp stamp =
        new Stamp(
            epoch,
            age,
            (head & FOUNDING) != 0,
            (head & LACKS_OUTCOME) != 0,
            isOld ? null : pace,
            isOld || (notes & MIXED) != 0,
            (notes & SITS_OUT) != 0);
    if (table != null) {
      return switch (type) {
        case REQUEST -> new Request(stamp, id, table.tally(), weight);
        case REPLY -> new Reply(stamp, id, table.delta());
        default -> new Handover(stamp, table.tally(), table.delta());
      };
    } else if (type == REFUSAL) {
      return new Reply(stamp, id, null);
    }
    return (notes & EXTENSION) != 0
        ? ExtensionFormat.read(in, stamp)
        : new Request(stamp, id, null);
  }

  private static Pace readPace(WireReader in) {
    long cycle = in.readVarLong();
    int cycles = in.readVarInt(AveragingSettings.MAX_EPOCH);
    if (cycle < Pace.MIN_CYCLE || cycle > Pace.MAX_CYCLE || cycles == 0) {
      throw new MalformedMessageException("no node has this pace");
    }
    return Pace.of(cycle, cycles);
  }

  @Override
  public int sizeOf(Message message) {
    Stamp stamp = message.stamp();
    int notes = notes(message);
    int rest = 1 + WireWriter.sizeOfVarLong(stamp.epoch()) + WireWriter.sizeOfVarLong(stamp.age());
    if (notes != 0 && (notes & EXTENSION) == 0) {
      WireWriter counter = WireWriter.counting();
      writeNotes(counter, notes, message);
      rest += 1 + counter.size();
    }
    if (message instanceof Request request) {
      Tally tally = request.tally();
      int table = tally == null ? 0 : tally.layout().bytes(Double.BYTES);
      return rest + WireWriter.sizeOfVarLong(request.id()) + table;
    }
    if (message instanceof Reply reply) {
      Delta delta = reply.delta();
      int table = delta == null ? 0 : delta.layout().bytes(Integer.BYTES);
      return rest + WireWriter.sizeOfVarLong(reply.id()) + table;
    }
    return WireFormat.super.sizeOf(message);
  }
}
