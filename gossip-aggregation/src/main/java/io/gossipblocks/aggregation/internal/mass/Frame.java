package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/**
 * The part of a query's state that is merged and not averaged: the extremes seen so far, or what
 * the averaged numbers mean. Frames meet only frames of the same query.
 */
public sealed interface Frame permits Plain, Centre, Groups, Podium, Maxima, Cells {
  /** Returns how many averaged numbers go with this frame. */
  int width();

  /** Returns what both frames know. Repeating or reordering merges changes nothing. */
  Frame merge(Frame other);

  /**
   * Returns whether numbers gathered in an earlier frame still count in this one. If not, they are
   * dropped, and each node starts again from its input as it learns of this frame.
   */
  default boolean continues(Frame earlier) {
    return true;
  }

  /** Copies numbers from an earlier frame, which this one continues, to their places in this. */
  default void carry(Frame earlier, double[] from, int fromAt, double[] to, int toAt) {
    System.arraycopy(from, fromAt, to, toAt, width());
  }

  long fingerprint();

  /** Returns the most bytes that a frame of this query takes, with its numbers. */
  default int maxBytes() {
    return width() * Layout.MAX_NUMBER_BYTES;
  }

  void write(WireWriter out);

  /** Reads another frame of this query. */
  Frame read(WireReader in);
}
