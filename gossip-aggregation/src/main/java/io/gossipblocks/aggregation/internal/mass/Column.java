package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import org.jspecify.annotations.Nullable;

/** One query in one epoch: all that is known of it but its averaged numbers. */
public final class Column {
  /** Some node asks in this epoch, so the query goes on into the next. */
  public static final int ASKED = 1;

  /** The query began early enough in the epoch to give a result. */
  public static final int ON_TIME = 2;

  /** Some node's input is outside the function's domain. */
  public static final int OUT_OF_DOMAIN = 4;

  /** Some node reads the current value of a distribution, which is too bulky to follow unasked. */
  public static final int FOLLOWED = 8;

  /** On the wire: {@link #since} follows the flags. */
  private static final int RESTARTED = 128;

  static final long MAX_SINCE = 1L << 40;

  /** The most that a column's width and length take on the wire. */
  private static final int MAX_HEADER_BYTES = 2 + 3;

  private final Query query;
  private final int flags;
  private final long since;
  private final MergedState state;
  private final long print;
  private final int bytes;
  private final int maxBytes;

  Column(Query query, int flags, MergedState state) {
    this(query, flags, 0, state);
  }

  Column(Query query, int flags, long since, MergedState state) {
    this.query = query;
    this.flags = flags;
    this.since = since;
    this.state = state;
    long marks = flags + (since << Byte.SIZE);
    this.print = Fingerprints.add(Fingerprints.add(query.key(), marks), state.fingerprint());
    WireWriter counter = WireWriter.counting();
    query.write(counter);
    int flagBytes = since == 0 ? 1 : 1 + WireWriter.sizeOfVarLong(since);
    this.maxBytes = MAX_HEADER_BYTES + counter.size() + flagBytes + state.maxBytes();
    state.write(counter);
    this.bytes = counter.size() + flagBytes;
  }

  /**
   * Returns when its gathering began anew, in milliseconds into the epoch; 0 if it never did. A
   * later start replaces all that an earlier one has gathered.
   */
  public long since() {
    return since;
  }

  /** Returns whether it is an extreme that this node holds. */
  public boolean names(Peer peer) {
    return state instanceof TopK best
        && best.places().stream().anyMatch(place -> place.peer().equals(peer));
  }

  /** Returns whether both have merged the same. */
  public boolean hasStateOf(Column other) {
    return state.fingerprint() == other.state.fingerprint();
  }

  public Query query() {
    return query;
  }

  public boolean is(int flag) {
    return (flags & flag) != 0;
  }

  MergedState state() {
    return state;
  }

  long print() {
    return print;
  }

  /** Returns how many bytes {@link #write} writes. */
  int bytes() {
    return bytes;
  }

  /** Returns the most bytes that this query ever adds to a message. */
  int maxBytes() {
    return maxBytes;
  }

  Column merge(Column other) {
    if (since != other.since) {
      return since > other.since ? this : other;
    }
    return print == other.print ? this : with(other.flags, state.merge(other.state));
  }

  Column with(int moreFlags, MergedState merged) {
    Column next = new Column(query, flags | moreFlags, since, merged);
    return next.print == print ? this : next;
  }

  void write(WireWriter out) {
    query.write(out);
    if (since == 0) {
      out.writeByte(flags);
    } else {
      out.writeByte(flags | RESTARTED).writeVarLong(since);
    }
    state.write(out);
  }

  /** Reads a column, or returns null if its query is of a later version's kind. */
  static @Nullable Column read(WireReader in) {
    Query query = Query.read(in);
    if (query == null) {
      return null;
    }
    int flags = in.readByte();
    long since = (flags & RESTARTED) == 0 ? 0 : in.readVarLong();
    if (since > MAX_SINCE) {
      throw new MalformedMessageException("no epoch is so long");
    }
    return new Column(query, flags & ~RESTARTED, since, query.blank().read(in));
  }
}
