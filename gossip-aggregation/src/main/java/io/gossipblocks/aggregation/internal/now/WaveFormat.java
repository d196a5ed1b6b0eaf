package io.gossipblocks.aggregation.internal.now;

import io.gossipblocks.aggregation.internal.mass.TableFormat;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Abort;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Ask;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Round;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Signal;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Total;
import io.gossipblocks.aggregation.internal.now.WaveMessage.Word;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/** A byte of type, the wave's round and id, and a table or the key of its query. */
public enum WaveFormat implements WireFormat<WaveMessage> {
  INSTANCE;

  private static final Word[] WORDS = Word.values();
  private static final int ABORT = 3;
  private static final int ASK = 4;
  private static final int TOTAL = 5;
  private static final int TYPE_MASK = 15;
  private static final int CUT = 16;
  private static final int WHOLE = 32;

  @Override
  @SuppressWarnings("EnumOrdinal") // Word says that its order is fixed.
  public void write(WireWriter out, WaveMessage message) {
    if (message instanceof Signal signal) {
      head(out, signal.word().ordinal(), message).writeLong(signal.round().query());
    } else if (message instanceof Abort abort) {
      head(out, ABORT, message).writeLong(abort.round().query()).writeVarLong(abort.freeRound());
    } else if (message instanceof Ask ask) {
      head(out, ASK, message).writeVarLong(ask.millis());
      TableFormat.write(out, ask.blank().layout(), null, null);
    } else if (message instanceof Total total) {
      int flags = (total.isCut() ? CUT : 0) | (total.isWhole() ? WHOLE : 0);
      head(out, TOTAL | flags, message).writeVarLong(total.sums().summed());
      TableFormat.write(out, total.sums().layout(), total.sums().numbers(), null);
    }
  }

  private static WireWriter head(WireWriter out, int type, WaveMessage message) {
    return out.writeByte(type).writeVarLong(message.round().number()).writeLong(message.id());
  }

  @Override
  public WaveMessage read(WireReader in) {
    int head = in.readByte();
    int type = head & TYPE_MASK;
    int number = in.readVarInt(Integer.MAX_VALUE);
    long id = in.readLong();
    if (type < WORDS.length) {
      return new Signal(new Round(in.readLong(), number), id, WORDS[type]);
    }
    return switch (type) {
      case ABORT ->
          new Abort(new Round(in.readLong(), number), id, in.readVarInt(Integer.MAX_VALUE));
      case ASK -> new Ask(number, id, in.readVarInt(Integer.MAX_VALUE), table(in, false, 0));
      case TOTAL -> {
        int nodes = in.readVarInt(Integer.MAX_VALUE);
        if (nodes == 0) {
          throw new MalformedMessageException("sums must cover their sender");
        }
        yield new Total(number, id, table(in, true, nodes), (head & CUT) != 0, (head & WHOLE) != 0);
      }
      default -> throw new MalformedMessageException("unknown type " + type);
    };
  }

  private static Tally table(WireReader in, boolean hasNumbers, int nodes) {
    TableFormat table = new TableFormat(in, hasNumbers, false, false);
    Tally tally = table.tally();
    if (table.hasSkipped() || tally.layout().isAbridged() || tally.layout().columns().size() > 1) {
      throw new MalformedMessageException("a wave has at most one query, of a known kind");
    }
    return new Tally(tally.layout(), tally.numbers(), nodes);
  }
}
