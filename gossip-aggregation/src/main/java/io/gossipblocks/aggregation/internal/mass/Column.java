package io.gossipblocks.aggregation.internal.mass;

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

  /** The most that a column's width and length take on the wire. */
  private static final int MAX_HEADER_BYTES = 2 + 3;

  private final Query query;
  private final int flags;
  private final MergedState state;
  private final long print;
  private final int bytes;
  private final int maxBytes;

  Column(Query query, int flags, MergedState state) {
    this.query = query;
    this.flags = flags;
    this.state = state;
    this.print = Fingerprints.add(Fingerprints.add(query.key(), flags), state.fingerprint());
    WireWriter counter = WireWriter.counting();
    query.write(counter);
    this.maxBytes = MAX_HEADER_BYTES + counter.size() + 1 + state.maxBytes();
    state.write(counter);
    this.bytes = counter.size() + 1;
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
    return print == other.print ? this : with(other.flags, state.merge(other.state));
  }

  Column with(int moreFlags, MergedState merged) {
    Column next = new Column(query, flags | moreFlags, merged);
    return next.print == print ? this : next;
  }

  void write(WireWriter out) {
    query.write(out);
    out.writeByte(flags);
    state.write(out);
  }

  /** Reads a column, or returns null if its query is of a later version's kind. */
  static @Nullable Column read(WireReader in) {
    Query query = Query.read(in);
    return query == null ? null : new Column(query, in.readByte(), query.blank().read(in));
  }
}
