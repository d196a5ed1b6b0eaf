package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Tally;
import org.jspecify.annotations.Nullable;

/** News reaches n nodes, and their answers one of them, within 3 + 1.2 log₂ n cycles. */
final class Settling {
  private static final double LEAST_CYCLES = 3;
  private static final double CYCLES_PER_DOUBLING = 1.2;
  private static final double ROUGHLY_MIXED = 0.25;
  private static final double MAX_NODES = 1 << 24;

  private Settling() {}

  /** Returns that number of cycles, by the last count or the running one, whichever is larger. */
  static double cycles(@Nullable Outcome last, PushPullAveraging running) {
    Tally tally = running.tally();
    double nodes = last == null ? 1 : last.tally().size();
    // A young count is far off, but the only one there is before the first result.
    if (tally != null && (nodes <= 1 || running.disagreement(tally) < ROUGHLY_MIXED)) {
      nodes = Math.max(nodes, tally.size());
    }
    double doublings = Math.log(Math.min(MAX_NODES, Math.max(1, nodes))) / Math.log(2);
    return LEAST_CYCLES + CYCLES_PER_DOUBLING * doublings;
  }
}
