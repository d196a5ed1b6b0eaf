package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/**
 * The part of a query's state that is merged and not averaged: the extremes seen so far, or what
 * the averaged numbers mean. States meet only states of the same query.
 */
public sealed interface MergedState permits Plain, Centre, Groups, TopK, Maxima, Cells {
  /** Returns how many averaged numbers go with this state. */
  int width();

  /** Returns what both states know. Repeating or reordering merges changes nothing. */
  MergedState merge(MergedState other);

  /**
   * Returns whether numbers gathered in an earlier state still count in this one. If not, they are
   * dropped, and each node starts again from its input as it learns of this state.
   */
  default boolean continues(MergedState earlier) {
    return true;
  }

  /** Copies numbers from an earlier state, which this one continues, to their places in this. */
  default void carry(MergedState earlier, double[] from, int fromAt, double[] to, int toAt) {
    System.arraycopy(from, fromAt, to, toAt, width());
  }

  /** Returns whether this might be different had one node not put in {@code own}. */
  default boolean restsOn(MergedState own) {
    return true;
  }

  long fingerprint();

  /** Returns the most bytes that a state of this query takes, with its numbers. */
  default int maxBytes() {
    return width() * Layout.MAX_NUMBER_BYTES;
  }

  void write(WireWriter out);

  /** Reads another state of this query. */
  MergedState read(WireReader in);
}
