package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * All that a node has gathered at one moment, from which current values are read.
 *
 * @param now on this node's monotonic clock
 * @param settling the nanoseconds that news needs to reach all nodes, and their answers this one
 * @param running null while the node takes no part in the epoch
 * @param changes those since the start of this epoch and of the last, if any, the later first
 */
public record Progress(
    long now,
    long settling,
    long epoch,
    @Nullable Outcome outcome,
    @Nullable Running running,
    List<Changed> changes) {
  /**
   * The running epoch.
   *
   * @param identity is another object whenever the node starts again
   * @param miscount how far the last partners were off in the count, as a share; 1 in a young epoch
   * @param settledFlags a query has had time to settle if it has one of these flags
   * @param isSettled whether every query has
   */
  public record Running(
      Object identity,
      Tally tally,
      Delta gap,
      double miscount,
      int settledFlags,
      boolean isSettled) {
    /** Returns whether a query's value can be trusted as far as the last exchanges agree on it. */
    public boolean hasSettled(@Nullable Query query) {
      Column column = query == null ? null : tally.layout().column(query);
      return miscount <= MIXED_WELL
          && (query == null || (column != null && (isSettled || column.is(settledFlags))));
    }
  }

  /**
   * How the inputs have changed since an epoch began.
   *
   * @param age the milliseconds since then
   * @param hasNumbers false if the node sat that epoch out, and so knows only the extremes
   */
  public record Changed(long epoch, long age, Tally tally, Delta gap, boolean hasNumbers) {}

  /**
   * An instance of the count begins with all its mass on one node, which is the worst that inputs
   * can do. Once partners agree on all of them, chance is ruled out and no outlier is still away.
   */
  static final double MIXED_WELL = 0.01;

  public boolean isLast(long number) {
    return number == ((epoch - 1) & Long.MAX_VALUE);
  }

  /** Returns the changes since the start of an epoch, or null if there are none. */
  public @Nullable Changed since(long number) {
    return changes.stream().filter(each -> each.epoch == number).findFirst().orElse(null);
  }

  /** Returns whether a column that began anew has heard from all nodes. */
  public boolean isComplete(Changed changed, Column column) {
    return Math.abs(changed.age - column.since()) >= TimeUnit.NANOSECONDS.toMillis(settling);
  }
}
