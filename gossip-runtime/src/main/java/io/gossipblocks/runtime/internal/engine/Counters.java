package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Counter;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A node's named counters, as a short list: a map for each of a million nodes would cost more. */
final class Counters {
  private static final AtomicLongFieldUpdater<Cell> VALUE =
      AtomicLongFieldUpdater.newUpdater(Cell.class, "value");

  private volatile @Nullable Cell first;

  synchronized Counter named(String name) {
    for (Cell cell = first; cell != null; cell = cell.next) {
      if (cell.name.equals(name)) {
        return cell;
      }
    }
    Cell added = new Cell(name, first);
    first = added;
    return added;
  }

  void copyTo(Map<String, Long> values) {
    for (Cell cell = first; cell != null; cell = cell.next) {
      values.put(cell.name, cell.value);
    }
  }

  static final class Cell implements Counter {
    final String name;
    final @Nullable Cell next;
    volatile long value;

    Cell(String name, @Nullable Cell next) {
      this.name = name;
      this.next = next;
    }

    @Override
    public void add(long amount) {
      VALUE.addAndGet(this, amount);
    }
  }
}
