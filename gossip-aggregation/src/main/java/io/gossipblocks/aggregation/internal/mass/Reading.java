package io.gossipblocks.aggregation.internal.mass;

/** One query's part of a tally. Each number estimates the mean, over all nodes, of one term. */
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

  /** Returns the number of all nodes, or 0 if there is no estimate. */
  public double size() {
    return size;
  }

  /** Returns at how many nodes an indicator is 1. */
  public long count(int term) {
    return Math.max(0, Math.round(Math.min(1, number(term)) * size));
  }
}
