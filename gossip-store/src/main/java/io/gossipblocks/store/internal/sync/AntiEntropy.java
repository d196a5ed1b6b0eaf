package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.Tally;
import io.gossipblocks.store.internal.local.HeldRanges;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Tells one fellow holder a digest each cycle, and pulls from those whose digests differ from this
 * node's. While the copies agree, that one small message is all.
 */
public final class AntiEntropy {
  private static final int MAX_RECEIPTS = 4096;

  /** An offer that is not repeated for so long is from a node that has gone. */
  private static final int WITHDRAWN_ROUND_TRIPS = 6;

  private record Offered(Peer source, Summary summary) {}

  private record Pulled(Peer source, Summary summary, long era) {}

  private final Local local;
  private final HeldRanges heldRanges;
  private final SyncChannel channel;
  private final Pulls pulls;
  private final BoundedCache<Pulled, Status> outcomes;

  /** When each offer was last repeated that is being pulled, or waits its turn. */
  private final Map<Offered, Long> pulling = new LinkedHashMap<>();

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
    Tally tally = local.index().tally(arc.span());
    if (!fellows.isEmpty() && tally.count() > 0 && heldRanges.isCaughtUp(arc.span())) {
      Peer fellow = fellows.get(turn / arcs.size() % fellows.size());
      if (channel.hasRoom(fellow)) {
        channel.send(fellow, new Summary(arc.span(), tally.digest()));
      }
    }
  }

  public void onSummary(Peer from, Summary summary) {
    if (heldRanges.isCaughtUp(summary.span())
        && !isMatched(summary)
        && pulls.claim(summary.span())) {
      pull(from, summary, complete -> {});
    }
  }

  /** Says whether this node has all that the offer stands for, and pulls it if not. */
  public Status onOffer(Peer from, Summary summary, boolean leaving) {
    // A node that gave receipts for what it is about to drop itself could lose the last copy.
    if (heldRanges.isLeaving() || !(leaving || heldRanges.held().covers(summary.span()))) {
      return Status.DECLINED;
    }
    if (summary.digest() == 0 || isMatched(summary)) {
      return Status.ACCEPTED;
    }
    // A leaver's entries are safe on any node; a stray's only while this one holds them.
    Pulled pulled = new Pulled(from, summary, leaving ? 0 : heldRanges.era());
    Status outcome = outcomes.get(pulled, local.context().nanoTime());
    if (outcome == Status.DECLINED) {
      outcomes.remove(pulled);
    }
    if (outcome != null) {
      return outcome;
    }
    Offered offered = new Offered(from, summary);
    Consumer<Boolean> end =
        complete -> {
          pulling.remove(offered);
          outcomes.put(
              pulled, complete ? Status.ACCEPTED : Status.DECLINED, local.context().nanoTime());
        };
    Runnable start =
        () -> {
          long silence = local.context().nanoTime() - pulling.getOrDefault(offered, 0L);
          if (silence < WITHDRAWN_ROUND_TRIPS * local.context().timing().roundTrip().toNanos()) {
            pull(from, summary, end);
          } else {
            pulling.remove(offered);
            pulls.release(summary.span());
          }
        };
    if (pulling.put(offered, local.context().nanoTime()) == null
        && !pulls.claimInTurn(summary.span(), start)) {
      pulling.remove(offered);
    }
    return Status.PULLING;
  }

  private boolean isMatched(Summary summary) {
    return local.index().tally(summary.span()).digest() == summary.digest();
  }

  /** Pulls a claimed span, unless another pull has brought the same meanwhile. */
  private void pull(Peer from, Summary summary, Consumer<Boolean> then) {
    Consumer<Boolean> end =
        complete -> {
          pulls.release(summary.span());
          then.accept(complete);
        };
    if (isMatched(summary)) {
      end.accept(true);
    } else {
      pulls.pull(from, summary.span(), end);
    }
  }
}
