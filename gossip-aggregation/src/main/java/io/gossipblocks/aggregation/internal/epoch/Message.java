package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Tally;
import org.jspecify.annotations.Nullable;

/** What nodes send each other. */
sealed interface Message {
  Stamp stamp();

  /** Opens an exchange; or, without a tally, only asks how the epoch stands. */
  record Request(Stamp stamp, long id, @Nullable Tally tally) implements Message {}

  /** Says what the responder has added to its tally; or, without a delta, refuses. */
  record Reply(Stamp stamp, long id, @Nullable Delta delta) implements Message {}

  /** Hands the outcome of the epoch before the stamp's to a node that lacks it. */
  record Handover(Stamp stamp, Tally tally, Delta gap) implements Message {}
}
