package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The wire form of a layout with a tally's numbers, a delta's amounts, or both. Each query is
 * followed by its own, so a reader can skip a query that it does not know.
 */
public final class TableFormat {
  /** More than any message holds. */
  private static final int MAX_COUNT = 1 << 16;

  private final WireReader in;
  private final boolean hasNumbers;
  private final boolean hasAmounts;
  private double[] numbers = {};
  private int[] amounts = {};
  private int width;
  private boolean hasSkipped;
  private final Layout layout;

  public static void write(
      WireWriter out, Layout layout, double @Nullable [] numbers, int @Nullable [] amounts) {
    out.writeVarLong(layout.tags.length);
    for (long tag : layout.tags) {
      out.writeLong(tag);
    }
    writePlaces(out, 0, layout.tags.length, numbers, amounts);
    if (layout.isAbridged()) {
      out.writeByte(0).writeLong(layout.columns.print).writeVarLong(layout.columns.width);
      writePlaces(out, layout.tags.length, layout.columns.width, numbers, amounts);
      return;
    }
    List<Column> columns = layout.columns();
    out.writeVarLong(columns.size() + 1L);
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      column.write(out.writeVarLong(column.state().width()).writeVarLong(column.bytes()));
      writePlaces(out, layout.offset(i), column.state().width(), numbers, amounts);
    }
  }

  private static void writePlaces(
      WireWriter out, int from, int count, double @Nullable [] numbers, int @Nullable [] amounts) {
    for (int i = from; i < from + count; i++) {
      if (numbers != null) {
        out.writeDouble(numbers[i]);
      }
      if (amounts != null) {
        out.writeInt(amounts[i]);
      }
    }
  }

  /** Reads one table of an epoch. */
  public TableFormat(WireReader in, boolean hasNumbers, boolean hasAmounts) {
    this(in, hasNumbers, hasAmounts, true);
  }

  /** Reads one table; only that of an epoch has instances that count the nodes. */
  public TableFormat(WireReader in, boolean hasNumbers, boolean hasAmounts, boolean counts) {
    this.in = in;
    this.hasNumbers = hasNumbers;
    this.hasAmounts = hasAmounts;
    List<Long> tags = in.readList(counts ? Tags.KEPT : 0, WireReader::readLong);
    if (Ascending.require("tags", tags, Long::compare).isEmpty() && counts) {
      throw new MalformedMessageException("no instance counts the nodes");
    }
    readPlaces(tags.size());
    int count = in.readVarInt(MAX_COUNT) - 1;
    Columns columns = count < 0 ? readStandIn() : readColumns(count);
    layout = new Layout(tags.stream().mapToLong(tag -> tag).toArray(), columns);
  }

  /** Returns whether it had a query of a later version's kind. */
  public boolean hasSkipped() {
    return hasSkipped;
  }

  public Tally tally() {
    return new Tally(layout, Arrays.copyOf(numbers, width));
  }

  public Delta delta() {
    return new Delta(layout, Arrays.copyOf(amounts, width));
  }

  private Columns readStandIn() {
    Columns standIn = new Columns(in.readLong(), in.readCount(MAX_COUNT));
    if (hasNumbers && hasAmounts) {
      throw new MalformedMessageException("a finished epoch must name its queries");
    }
    readPlaces(standIn.width);
    return standIn;
  }

  private Columns readColumns(int count) {
    List<Column> known = new ArrayList<>();
    for (int left = count; left > 0; left--) {
      int places = in.readCount(MAX_COUNT);
      Column column = Column.read(in.slice(in.readCount(MAX_COUNT)));
      readPlaces(places);
      if (column == null) {
        width -= places;
        hasSkipped = true;
      } else if (column.state().width() == places) {
        known.add(column);
      } else {
        throw new MalformedMessageException("a query has the wrong number of terms");
      }
    }
    Comparator<Column> byKey = Comparator.comparingLong(column -> column.query().key());
    Columns columns = new Columns(Ascending.require("queries", known, byKey));
    if (columns.maxBytes > Columns.MAX_BYTES) {
      throw new MalformedMessageException("there are too many queries");
    }
    return columns;
  }

  private void readPlaces(int count) {
    if (width + count > numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * (width + count));
      amounts = Arrays.copyOf(amounts, numbers.length);
    }
    for (int end = width + count; width < end; width++) {
      numbers[width] = hasNumbers ? in.readFiniteDouble() : 0;
      amounts[width] = hasAmounts ? in.readInt() : 0;
      if (!Double.isFinite(Delta.unpack(amounts[width]))) {
        throw new MalformedMessageException("an amount is not finite");
      }
    }
  }
}
