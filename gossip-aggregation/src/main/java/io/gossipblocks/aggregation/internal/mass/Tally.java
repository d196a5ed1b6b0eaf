package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One node's share of some totals.
 *
 * @param summed 0 if the numbers are means; or else over how many nodes they are sums
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared.
public record Tally(Layout layout, double[] numbers, int summed) implements Prefetchable {
  /** Runs no query, and does not count the nodes. */
  public static final Tally EMPTY = new Tally(Layout.EMPTY, new double[0]);

  public Tally(Layout layout, double[] numbers) {
    this(layout, numbers, 0);
  }

  /** Returns the tally with which a node begins an epoch: it leads its own count. */
  public static Tally first(Contributor self) {
    return new Tally(new Layout(new long[] {self.tag()}, Columns.NONE), new double[] {1});
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    layout.prefetchToMeet(ahead, message);
    ahead.fetch(numbers);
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
  public Tally with(Query query, int flags, Entrant self) {
    return with(new Column(query, flags, query.blank()), self);
  }

  Tally with(Column column, Entrant self) {
    boolean isNew = layout.columns.indexOf(column.query()) < 0;
    if (isNew && layout.columns.maxBytes + column.maxBytes() > Columns.MAX_BYTES) {
      return this;
    }
    return adopt(new Layout(layout.tags, new Columns(List.of(column))), self);
  }

  /** Puts a column without numbers in the place of its query's. */
  public Tally replacing(Column column) {
    List<Column> columns = new ArrayList<>(layout.columns());
    columns.replaceAll(
        old -> old.query().key() == column.query().key() ? old.with(0, column.state()) : old);
    return new Tally(new Layout(layout.tags, new Columns(columns)), numbers, summed);
  }

  /** Merges a partner's layout into this one, and puts in this node's input for what is new. */
  public Tally adopt(Layout theirs, Entrant self) {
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

  private Tally enter(long[] tags, Columns merged, Layout theirs, Entrant self) {
    List<Column> columns = new ArrayList<>(merged.list);
    double[][] terms = new double[columns.size()][];
    for (int i = 0; i < terms.length; i++) {
      if (layout.columns.indexContinuedBy(columns.get(i)) < 0) {
        Entrant.Entry entry = self.enter(columns.get(i));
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

  /** Returns a part of the difference to a partner's tally, whose layout has been adopted. */
  public Delta towards(Tally partner, double part) {
    double[] theirs =
        layout.isSame(partner.layout)
            ? partner.numbers
            : layout.carry(partner.layout, partner.numbers, numbers);
    int[] amounts = new int[numbers.length];
    for (int i = 0; i < amounts.length; i++) {
      double amount = theirs[i] * part - numbers[i] * part;
      amounts[i] = Double.isFinite(amount) ? Delta.pack(amount) : 0;
    }
    return new Delta(layout, amounts);
  }

  /** Adds a multiple of a delta whose layout has been adopted. No number ever overflows. */
  public Tally plus(double times, Delta delta) {
    int[] amounts = delta.amountsIn(layout);
    double[] sums = new double[numbers.length];
    for (int i = 0; i < sums.length; i++) {
      double sum = numbers[i] + times * Delta.unpack(amounts[i]);
      sums[i] = Double.isFinite(sum) ? sum : numbers[i];
    }
    return new Tally(layout, sums, summed);
  }

  /**
   * Returns the weighted mean with another tally, whose layout has been adopted. What that lacks
   * counts as no input.
   *
   * @param share the other's part of both weights
   */
  public Tally pooledWith(Tally other, double share) {
    double[] pooled = layout.carry(other.layout, other.numbers, null);
    Arrays.setAll(pooled, i -> numbers[i] * (1 - share) + pooled[i] * share);
    return new Tally(layout, pooled);
  }

  /** Returns how far the partner of an exchange was off, at worst, in an instance of the count. */
  public double disagreement(Delta delta) {
    if (!Arrays.equals(layout.tags, delta.layout().tags)) {
      return 1;
    }
    double worst = 0;
    for (int i = 0; i < layout.tags.length; i++) {
      double gap = 2 * Math.abs(Delta.unpack(delta.amounts()[i]));
      worst = Math.max(worst, gap == 0 ? 0 : gap / Math.abs(numbers[i]));
    }
    return Math.min(1, worst);
  }

  /** Returns this tally with a count that is off by a share. */
  public Tally miscounted(double share) {
    double[] moved = numbers.clone();
    for (int i = 0; i < layout.tags.length; i++) {
      moved[i] *= 1 - share / (1 + Math.abs(share));
    }
    return new Tally(layout, moved, summed);
  }

  /** Returns the estimated number of nodes, or 0 if there is no estimate. */
  public double size() {
    return summed > 0 ? summed : Tags.size(layout.tags.length, numbers);
  }

  /** Returns what has been gathered for a query, or null if it does not run. */
  public @Nullable Reading read(Query query) {
    int index = layout.columns.indexOf(query);
    return index < 0
        ? null
        : new Reading(this, layout.columns.list.get(index), layout.offset(index));
  }
}
