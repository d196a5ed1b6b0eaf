package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Timing;
import io.gossipblocks.store.internal.copies.Index;
import io.gossipblocks.store.internal.local.HeldRanges;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.util.List;
import java.util.function.Consumer;

/**
 * Tells one fellow holder a digest each cycle, and pulls from those whose digests differ from this
 * node's. While the copies agree, that one small message is all.
 */
public final class AntiEntropy {
  private static final int MAX_RECEIPTS = 256;

  private record Pulled(Peer source, Summary summary, long era) {}

  private final Local local;
  private final HeldRanges heldRanges;
  private final SyncChannel channel;
  private final Pulls pulls;
  private final BoundedCache<Pulled, Status> outcomes;
  private int turn;

  public AntiEntropy(Local local, SyncChannel channel, Pulls pulls) {
    this.local = local;
    this.heldRanges = local.heldRanges();
    this.channel = channel;
    this.pulls = pulls;
    Timing timing = local.context().timing();
    this.outcomes = new BoundedCache<>(MAX_RECEIPTS, timing.roundTrip().multipliedBy(16));
  }

  /** Takes the pairs of a held arc and a fellow in turn. */
  public void onCycle() {
    List<Placement> arcs = heldRanges.arcs();
    if (arcs.isEmpty()) {
      return;
    }
    turn = (turn + 1) & Integer.MAX_VALUE;
    Placement arc = arcs.get(turn % arcs.size());
    List<Peer> fellows = arc.without(local.context().self());
    Index.Tally tally = local.index().tally(arc.span());
    if (!fellows.isEmpty() && tally.count() > 0 && heldRanges.isCaughtUp(arc.span())) {
      Peer fellow = fellows.get(turn / arcs.size() % fellows.size());
      channel.send(fellow, new Summary(arc.span(), tally.digest()));
    }
  }

  public void onSummary(Peer from, Summary summary) {
    if (heldRanges.isCaughtUp(summary.span()) && !isMatched(summary)) {
      pull(from, summary, complete -> {});
    }
  }

  /** Says whether this node has all that the offer stands for, and pulls it if not. */
  public Status onOffer(Peer from, Offer offer) {
    Summary summary = offer.summary();
    // A node that gave receipts for what it is about to drop itself could lose the last copy.
    if (heldRanges.isLeaving() || !(offer.leaving() || heldRanges.held().covers(summary.span()))) {
      return Status.DECLINED;
    }
    if (isMatched(summary)) {
      return Status.ACCEPTED;
    }
    Pulled pulled = new Pulled(from, summary, heldRanges.era());
    Status outcome = outcomes.get(pulled, local.context().nanoTime());
    if (outcome != null) {
      return outcome;
    }
    pull(
        from,
        summary,
        complete ->
            outcomes.put(
                pulled, complete ? Status.ACCEPTED : Status.DECLINED, local.context().nanoTime()));
    return Status.PULLING;
  }

  private boolean isMatched(Summary summary) {
    return local.index().tally(summary.span()).digest() == summary.digest();
  }

  private void pull(Peer from, Summary summary, Consumer<Boolean> then) {
    if (pulls.claim(summary.span())) {
      pulls.pull(
          from,
          summary.span(),
          complete -> {
            pulls.release(summary.span());
            then.accept(complete);
          });
    }
  }
}
