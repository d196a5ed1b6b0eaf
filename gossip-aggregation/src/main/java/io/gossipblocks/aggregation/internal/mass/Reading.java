package io.gossipblocks.aggregation.internal.mass;

import java.util.Arrays;

/** One query's part of a tally. Each number is the mean of one term over all nodes, or its sum. */
public final class Reading {
  private final Tally tally;
  private final Column column;
  private final int offset;
  private final double size;

  Reading(Tally tally, Column column, int offset) {
    this.tally = tally;
    this.column = column;
    this.offset = offset;
    this.size = Math.rint(tally.size());
  }

  public Column column() {
    return column;
  }

  public MergedState state() {
    return column.state();
  }

  public double number(int term) {
    return tally.numbers()[offset + term];
  }

  /** Returns a copy of all its numbers. */
  public double[] numbers() {
    return Arrays.copyOfRange(tally.numbers(), offset, offset + column.state().width());
  }

  /** Returns the number of all nodes, or 0 if there is no estimate. */
  public double size() {
    return size;
  }

  /** Returns at how many nodes an indicator is 1. */
  public long count(int term) {
    return Math.max(0, Math.round(Math.min(size, total(term))));
  }

  /** Returns the sum of a term over all nodes. */
  public double total(int term) {
    return tally.summed() > 0 ? number(term) : number(term) * size;
  }
}
