package io.gossipblocks.state.internal.gossip;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.state.SharedObjectId.Kind;
import io.gossipblocks.state.internal.crdt.Entry;
import io.gossipblocks.state.internal.crdt.Fact;
import io.gossipblocks.state.internal.crdt.ObjectId;
import io.gossipblocks.state.internal.crdt.Removal;
import io.gossipblocks.state.internal.crdt.Share;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The layout of a list of facts. Each names its object and writer only if the last had others. */
final class FactFormat {
  /** More than a fact takes besides its key and value. */
  static final int OVERHEAD = Checks.MAX_NAME_BYTES + 64;

  private static final int NEW_OBJECT = 1;
  private static final int NEW_WRITER = 2;
  private static final int REMOVAL = 4;
  private static final int EXPIRES = 8;
  private static final List<Kind> KINDS = List.of(Kind.COUNTER, Kind.SET, Kind.MAP);
  private static final long LONGEST = ObjectId.LONGEST_LIFETIME.toMillis();

  private FactFormat() {}

  static void write(WireWriter out, List<Fact> facts) {
    out.writeVarLong(facts.size());
    writeEach(out, null, facts);
  }

  /** Returns how many bytes some facts take after another. */
  static int sizeOf(@Nullable Fact last, List<Fact> facts) {
    WireWriter counter = WireWriter.counting();
    writeEach(counter, last, facts);
    return counter.size();
  }

  static List<Fact> read(WireReader in) {
    List<Fact> facts = new ArrayList<>();
    Fact last = null;
    for (int left = in.readCount(Integer.MAX_VALUE); left > 0; left--) {
      last = readOne(in, last);
      facts.add(last);
    }
    return facts;
  }

  private static void writeEach(WireWriter out, @Nullable Fact before, List<Fact> facts) {
    Fact last = before;
    for (Fact fact : facts) {
      boolean isNewObject = last == null || !last.object().equals(fact.object());
      boolean isNewWriter = last == null || last.writer() != fact.writer();
      out.writeByte(
          (isNewObject ? NEW_OBJECT : 0)
              | (isNewWriter ? NEW_WRITER : 0)
              | (fact instanceof Removal ? REMOVAL : 0)
              | (fact instanceof Entry entry && entry.deadline() != Entry.NEVER ? EXPIRES : 0));
      if (isNewObject) {
        ObjectId id = fact.object();
        out.writeString(id.name()).writeByte(KINDS.indexOf(id.kind()));
        out.writeVarLong(id.window()).writeVarLong(id.end());
      }
      if (isNewWriter) {
        out.writeLong(fact.writer());
      }
      writeContent(out.writeVarLong(fact.sequence()), fact);
      last = fact;
    }
  }

  private static void writeContent(WireWriter out, Fact fact) {
    if (fact instanceof Share share) {
      out.writeSignedVarLong(share.sum());
    } else if (fact instanceof Removal removal) {
      out.writeVarLong(removal.sequence() - removal.first()).writeVarLong(removal.stamp());
    } else if (fact instanceof Entry entry) {
      out.writeBytes(entry.key());
      if (entry.object().kind() == Kind.MAP) {
        out.writeBytes(entry.value()).writeVarLong(entry.stamp());
      }
      if (entry.deadline() != Entry.NEVER) {
        out.writeVarLong(entry.deadline());
      }
    }
  }

  private static Fact readOne(WireReader in, @Nullable Fact last) {
    int flags = in.readVarInt(NEW_OBJECT | NEW_WRITER | REMOVAL | EXPIRES);
    ObjectId id = (flags & NEW_OBJECT) != 0 ? readObject(in) : require(last).object();
    long writer = (flags & NEW_WRITER) != 0 ? in.readLong() : require(last).writer();
    long sequence = readNumber(in, 1, Fact.MAX_SEQUENCE);
    if (id.kind() == Kind.COUNTER) {
      return new Share(id, writer, sequence, in.readSignedVarLong());
    }
    if ((flags & REMOVAL) != 0) {
      long first = sequence - readNumber(in, 0, sequence - 1);
      return new Removal(id, writer, first, sequence, in.readVarLong());
    }
    byte[] key = in.readBytes(Entry.MAX_KEY_BYTES);
    byte[] value = id.kind() == Kind.MAP ? in.readBytes(Entry.MAX_VALUE_BYTES) : Entry.NO_VALUE;
    long stamp = id.kind() == Kind.MAP ? in.readVarLong() : 0;
    long left = (flags & EXPIRES) != 0 ? readNumber(in, 0, LONGEST) : Entry.NEVER;
    return new Entry(id, writer, sequence, key, value, stamp, left);
  }

  private static ObjectId readObject(WireReader in) {
    String name = in.readString(Checks.MAX_NAME_BYTES);
    try {
      Checks.name("a name", name);
    } catch (IllegalArgumentException e) {
      throw new MalformedMessageException(String.valueOf(e.getMessage()));
    }
    Kind kind = KINDS.get(in.readVarInt(KINDS.size() - 1));
    long window = readNumber(in, 0, LONGEST);
    long end = readNumber(in, window, ObjectId.LATEST_END);
    if (window > 0 && end % window != 0) {
      throw new MalformedMessageException("no window of " + window + " ms ends at " + end);
    }
    return new ObjectId(name, kind, window, end);
  }

  private static long readNumber(WireReader in, long min, long max) {
    long number = in.readVarLong();
    if (number < min || number > max) {
      throw new MalformedMessageException(number + " is not from " + min + " to " + max);
    }
    return number;
  }

  private static Fact require(@Nullable Fact last) {
    if (last == null) {
      throw new MalformedMessageException("the first fact lacks its object or its writer");
    }
    return last;
  }
}
