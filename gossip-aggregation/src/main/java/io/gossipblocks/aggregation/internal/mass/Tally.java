package io.gossipblocks.aggregation.internal.mass;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One node's share of an epoch's totals. */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
public record Tally(Layout layout, double[] numbers) {
  /** Returns the tally with which a node begins an epoch: it leads its own count. */
  public static Tally first(Contributor self) {
    return new Tally(new Layout(new long[] {self.tag()}, Columns.NONE), new double[] {1});
  }

  public Tally abridged() {
    return new Tally(layout.abridged(), numbers);
  }

  /** Returns this tally, filled in from the receiver's if it is abridged; null if it cannot be. */
  public @Nullable Tally restored(Tally own) {
    if (!layout.isAbridged()) {
      return this;
    }
    Layout whole = layout.restored(own.layout);
    return whole == null ? null : new Tally(whole, numbers);
  }

  /** Adds a query, or flags to one that runs. A query that does not fit displaces no other. */
  public Tally with(Query query, int flags, Contributor self) {
    Columns one = new Columns(List.of(new Column(query, flags, query.blank())));
    boolean isNew = layout.columns.indexOf(query) < 0;
    if (isNew && layout.columns.maxBytes + one.maxBytes > Columns.MAX_BYTES) {
      return this;
    }
    return adopt(new Layout(layout.tags, one), self);
  }

  /** Merges a partner's layout into this one, and puts in this node's input for what is new. */
  public Tally adopt(Layout theirs, Contributor self) {
    if (layout.isSame(theirs)) {
      return this;
    }
    long[] tags = Tags.merge(layout.tags, theirs.tags);
    Columns columns = layout.columns.merge(theirs.columns);
    if (columns != layout.columns) {
      return enter(tags, columns, theirs, self);
    }
    Layout merged = layout.orElse(theirs, tags, columns);
    return merged == layout ? this : new Tally(merged, merged.carry(layout, numbers, null));
  }

  private Tally enter(long[] tags, Columns merged, Layout theirs, Contributor self) {
    List<Column> columns = new ArrayList<>(merged.list);
    double[][] terms = new double[columns.size()][];
    for (int i = 0; i < terms.length; i++) {
      if (layout.columns.indexContinuedBy(columns.get(i)) < 0) {
        Contributor.Entry entry = self.enter(columns.get(i));
        columns.set(i, entry.column());
        terms[i] = entry.terms();
      }
    }
    Columns entered = columns.equals(merged.list) ? merged : new Columns(columns);
    Layout next = layout.orElse(theirs, tags, entered);
    double[] carried = next.carry(layout, numbers, null);
    for (int i = 0; i < terms.length; i++) {
      if (terms[i] != null) {
        System.arraycopy(terms[i], 0, carried, next.offset(i), terms[i].length);
      }
    }
    return new Tally(next, carried);
  }

  /** Returns half of the difference to a partner's tally, whose layout has been adopted. */
  public Delta halfWayTo(Tally partner) {
    double[] theirs =
        layout.isSame(partner.layout)
            ? partner.numbers
            : layout.carry(partner.layout, partner.numbers, numbers);
    int[] amounts = new int[numbers.length];
    for (int i = 0; i < amounts.length; i++) {
      amounts[i] = Delta.pack(theirs[i] / 2 - numbers[i] / 2);
    }
    return new Delta(layout, amounts);
  }

  /** Adds a multiple of a delta whose layout has been adopted. No number ever overflows. */
  public Tally plus(int times, Delta delta) {
    int[] amounts = delta.amountsIn(layout);
    double[] sums = new double[numbers.length];
    for (int i = 0; i < sums.length; i++) {
      double sum = numbers[i] + times * Delta.unpack(amounts[i]);
      sums[i] = Double.isFinite(sum) ? sum : numbers[i];
    }
    return new Tally(layout, sums);
  }

  /** Returns the estimated number of nodes, or 0 if there is no estimate. */
  public double size() {
    return Tags.size(layout.tags.length, numbers);
  }

  /** Returns what has been gathered for a query, or null if it does not run. */
  public @Nullable Reading read(Query query) {
    int index = layout.columns.indexOf(query);
    return index < 0
        ? null
        : new Reading(this, layout.columns.list.get(index), layout.offset(index));
  }
}
