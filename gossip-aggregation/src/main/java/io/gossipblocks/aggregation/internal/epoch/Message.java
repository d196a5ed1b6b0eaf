package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.aggregation.internal.now.WaveMessage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What nodes send each other. */
sealed interface Message {
  Stamp stamp();

  /**
   * Opens an exchange; or, without a tally, only asks how the epoch stands.
   *
   * @param weight for how many nodes the tally counts
   */
  record Request(Stamp stamp, long id, @Nullable Tally tally, int weight) implements Message {
    Request(Stamp stamp, long id, @Nullable Tally tally) {
      this(stamp, id, tally, 1);
    }
  }

  /** Says what the responder has added to its tally; or, without a delta, refuses. */
  record Reply(Stamp stamp, long id, @Nullable Delta delta) implements Message {}

  /** Hands the outcome of the epoch before the stamp's to a node that lacks it. */
  record Handover(Stamp stamp, Tally tally, Delta gap) implements Message {}

  /** What release 0.1.0 takes for a probe with this id, and so refuses at once. */
  sealed interface Extension extends Message {
    long PROBE_ID = 0;
  }

  /** A request or reply about the changes since the start of the stamp's epoch, or the last. */
  record OfChanges(boolean isOfLastEpoch, Message exchange) implements Extension {
    @Override
    public Stamp stamp() {
      return exchange.stamp();
    }
  }

  /** Says that the sender is leaving, and which extremes name it; asks for an heir. */
  record Offer(Stamp stamp, long id, List<Query> named) implements Extension {}

  /** Hands on the share of a node that leaves. */
  record Bequest(Stamp stamp, long id, Tally tally, int weight) implements Extension {}

  /** Answers an offer or a bequest. */
  record Verdict(Stamp stamp, long id, boolean isAccepted) implements Extension {}

  /** A part of a fresh answer. */
  record OfWave(Stamp stamp, WaveMessage content) implements Extension {}
}
