package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says what each number of a vector means: first one for each counting instance, then those of each
 * query. Layouts merge idempotently, so a cluster's soon become equal, and from then on an exchange
 * is arithmetic on one array.
 */
public final class Layout implements Prefetchable {
  /** A finished epoch's number travels with its gap. */
  static final int MAX_NUMBER_BYTES = Double.BYTES + Integer.BYTES;

  /** Queries that take more than this are worth the risk of a repeat to leave out. */
  private static final int BULKY_BYTES = 200;

  static final Layout EMPTY = new Layout(new long[0], Columns.NONE);

  final long[] tags;
  final Columns columns;
  private final long print;
  private final int width;
  private final int bytes;

  // Both follow from the columns, but reading them here spares each exchange a cache miss.
  private final boolean isBulky;
  private final boolean isAbridged;

  Layout(long[] tags, Columns columns) {
    this.tags = tags;
    this.columns = columns;
    long all = columns.print;
    for (long tag : tags) {
      all = Fingerprints.add(all, tag);
    }
    this.print = all;
    this.width = tags.length + columns.width;
    this.bytes = 1 + tags.length * Long.BYTES + columns.bytes;
    this.isBulky = columns.bytes > BULKY_BYTES;
    this.isAbridged = columns.isStandIn();
  }

  /** Fetches what is read when its numbers meet another tally or delta, or none. */
  void prefetchToMeet(Prefetcher ahead, @Nullable Object numbers) {
    if (numbers instanceof Tally tally) {
      ahead.follow(this, tally.layout());
    } else if (numbers instanceof Delta delta) {
      ahead.follow(this, delta.layout());
    } else {
      ahead.fetch(this);
    }
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    if (message instanceof Layout other && !isSame(other)) {
      ahead.fetch(tags);
      ahead.fetch(columns);
    }
  }

  public List<Column> columns() {
    return columns.list;
  }

  /** Returns a query's column, or null if it does not run. */
  public @Nullable Column column(Query query) {
    int index = columns.indexOf(query);
    return index < 0 ? null : columns.list.get(index);
  }

  public int width() {
    return width;
  }

  /** Returns the bytes on the wire, with this many for each number. */
  public int bytes(int numberBytes) {
    return bytes + width * numberBytes;
  }

  /** Returns whether the queries take enough room to be worth abridging. */
  public boolean isBulky() {
    return isBulky;
  }

  public boolean hasQueriesOf(Layout other) {
    return columns.print == other.columns.print;
  }

  /** Returns a layout to send that has only the fingerprint of the queries. */
  public Layout abridged() {
    return new Layout(tags, new Columns(columns.print, columns.width));
  }

  public boolean isAbridged() {
    return isAbridged;
  }

  /**
   * Fills in an abridged layout from the receiver's own, or returns null if their queries differ.
   */
  public @Nullable Layout restored(Layout own) {
    if (columns.print != own.columns.print || columns.width != own.columns.width) {
      return null;
    }
    return isSame(own) ? own : new Layout(tags, own.columns);
  }

  public boolean isSame(Layout other) {
    return print == other.print;
  }

  int offset(int column) {
    return tags.length + columns.offset(column);
  }

  /** Returns the layout with these parts, which is one of the two given if it can be. */
  Layout orElse(Layout other, long[] newTags, Columns newColumns) {
    if (newTags == tags && newColumns == columns) {
      return this;
    }
    Layout made = new Layout(newTags, newColumns);
    return made.isSame(other) ? other : made;
  }

  /**
   * Moves numbers from an earlier layout to their places in this one.
   *
   * @param otherwise the numbers, in this layout, for queries that the earlier one lacks or laid
   *     out differently; null for zeros
   */
  double[] carry(Layout earlier, double[] from, double @Nullable [] otherwise) {
    double[] to = new double[width];
    Tags.carry(earlier.tags, from, tags, to);
    if (earlier.columns.print == columns.print) {
      System.arraycopy(from, earlier.tags.length, to, tags.length, columns.width);
      return to;
    }
    for (int i = 0; i < columns.list.size(); i++) {
      Column column = columns.list.get(i);
      int before = earlier.columns.indexContinuedBy(column);
      if (before >= 0) {
        MergedState state = earlier.columns.list.get(before).state();
        column.state().carry(state, from, earlier.offset(before), to, offset(i));
      } else if (otherwise != null) {
        System.arraycopy(otherwise, offset(i), to, offset(i), column.state().width());
      }
    }
    return to;
  }
}
