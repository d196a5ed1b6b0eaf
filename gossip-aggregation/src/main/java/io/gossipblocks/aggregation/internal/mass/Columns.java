package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireWriter;
import java.util.ArrayList;
import java.util.List;

/** The queries that run in an epoch, ordered by key, with the place of each one's numbers. */
final class Columns {
  /** What the queries may take of a message, which must stay below 64 KiB. */
  static final int MAX_BYTES = 64_000;

  static final Columns NONE = new Columns(List.of());

  final List<Column> list;
  final long print;

  /** The bytes that they take on the wire without their numbers. */
  final int bytes;

  /** The most that they ever take, with their numbers. */
  final int maxBytes;

  final int width;
  private final int[] offsets;

  Columns(List<Column> columns) {
    list = List.copyOf(columns);
    offsets = new int[list.size()];
    long allPrints = 0;
    int allBytes = WireWriter.sizeOfVarLong(list.size() + 1L);
    int allMaxBytes = 0;
    int at = 0;
    for (int i = 0; i < offsets.length; i++) {
      Column column = list.get(i);
      int numbers = column.state().width();
      offsets[i] = at;
      at += numbers;
      allPrints = Fingerprints.add(allPrints, column.print());
      allMaxBytes += column.maxBytes();
      allBytes += WireWriter.sizeOfVarLong(numbers) + WireWriter.sizeOfVarLong(column.bytes());
      allBytes += column.bytes();
    }
    print = allPrints;
    bytes = allBytes;
    maxBytes = allMaxBytes;
    width = at;
  }

  /** Makes a stand-in for columns that the receiver is expected to have. */
  Columns(long print, int width) {
    this.list = List.of();
    this.offsets = new int[0];
    this.print = print;
    this.bytes = 1 + Long.BYTES + WireWriter.sizeOfVarLong(width);
    this.maxBytes = -1;
    this.width = width;
  }

  boolean isStandIn() {
    return maxBytes < 0;
  }

  int offset(int index) {
    return offsets[index];
  }

  /** Returns the index of a query's column, or -1. */
  int indexOf(Query query) {
    int low = 0;
    int high = list.size() - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      long key = list.get(middle).query().key();
      if (key == query.key()) {
        return middle;
      } else if (key < query.key()) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return -1;
  }

  /** Returns the index of the column whose numbers still count in a later one, or -1. */
  int indexContinuedBy(Column later) {
    int index = indexOf(later.query());
    Column earlier = index < 0 ? null : list.get(index);
    return earlier != null
            && earlier.since() == later.since()
            && later.state().continues(earlier.state())
        ? index
        : -1;
  }

  /** Returns the queries of both. If they do not all fit, every node keeps the smallest keys. */
  Columns merge(Columns other) {
    if (print == other.print) {
      return this;
    }
    List<Column> all = new ArrayList<>();
    int room = MAX_BYTES;
    int i = 0;
    int j = 0;
    while (i < list.size() || j < other.list.size()) {
      int order = i == list.size() ? 1 : j == other.list.size() ? -1 : compare(i, other, j);
      Column next = order <= 0 ? list.get(i++) : other.list.get(j++);
      room -= next.maxBytes();
      if (room < 0) {
        break;
      }
      all.add(order == 0 ? next.merge(other.list.get(j++)) : next);
    }
    Columns merged = new Columns(all);
    return merged.print == print ? this : merged.print == other.print ? other : merged;
  }

  private int compare(int index, Columns other, int otherIndex) {
    return Long.compare(list.get(index).query().key(), other.list.get(otherIndex).query().key());
  }
}
