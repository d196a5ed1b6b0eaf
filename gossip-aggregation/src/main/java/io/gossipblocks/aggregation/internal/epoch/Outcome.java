package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Inputs;
import io.gossipblocks.aggregation.internal.mass.Tally;
import org.jspecify.annotations.Nullable;

/**
 * A finished epoch, from which each query's result is read on demand.
 *
 * @param endedAt on this node's monotonic clock
 * @param gap the largest amounts of the last two exchanges
 * @param inputs what this node put in; null if the outcome is a partner's
 */
public record Outcome(long epoch, long endedAt, Tally tally, Delta gap, @Nullable Inputs inputs) {
  /** Returns this outcome with a tally whose numbers have the same places. */
  Outcome with(Tally other) {
    return new Outcome(epoch, endedAt, other, new Delta(other.layout(), gap.amounts()), inputs);
  }
}
