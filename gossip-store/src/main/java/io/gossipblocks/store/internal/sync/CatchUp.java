package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.store.internal.entry.Span;
import io.gossipblocks.store.internal.local.HeldRanges;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import java.util.List;

/**
 * Fetches the keys of a span that this node has come to hold, after a join, a restart or a
 * neighbour's end. It pulls from the other holders and from the nodes after them, one by one, since
 * any of those may have held the span before.
 */
public final class CatchUp {
  private final Local local;
  private final HeldRanges heldRanges;
  private final Pulls pulls;
  private final Purging purging;
  private final Runnable onCaughtUp;

  public CatchUp(Local local, Pulls pulls, Purging purging, Runnable onCaughtUp) {
    this.local = local;
    this.heldRanges = local.heldRanges();
    this.pulls = pulls;
    this.purging = purging;
    this.onCaughtUp = onCaughtUp;
  }

  /** Starts on the spans that are behind. One that fails waits for the next call. */
  public void proceed() {
    if (heldRanges.isLeaving() || heldRanges.held().isEmpty() || !purging.mayServe()) {
      return;
    }
    List<Span> behind = heldRanges.behind();
    if (behind.isEmpty()) {
      onCaughtUp.run();
    }
    for (Span span : behind) {
      if (pulls.claim(span)) {
        long era = heldRanges.era();
        local
            .placements()
            .findWide(span.last(), around -> begin(span, around, era), () -> pulls.release(span));
      }
    }
  }

  private void begin(Span span, Placement around, long era) {
    Peer self = local.context().self();
    int rank = around.rankOf(self);
    List<Peer> sources = around.without(self);
    int writeQuorum = local.settings().writers();
    boolean cutOff = sources.isEmpty() && local.quorums().needed(writeQuorum, 1) > 1;
    boolean ownerAgrees =
        rank >= 0 && rank < local.settings().copies && around.span().contains(span.first());
    if (cutOff || !ownerAgrees) {
      pulls.release(span);
      return;
    }
    // An acknowledged write is on a quorum of nodes, so all of those but one may be silent.
    int spare = Math.min(Math.max(1, writeQuorum - 1), sources.size() - 1);
    pullFrom(sources, span, era, spare);
  }

  private void pullFrom(List<Peer> sources, Span span, long era, int spare) {
    if (sources.isEmpty()) {
      pulls.release(span);
      heldRanges.caughtUp(span, era);
      proceed();
      return;
    }
    pulls.pull(
        sources.get(0),
        span,
        complete -> {
          if ((complete || spare > 0) && heldRanges.held().covers(span)) {
            pullFrom(sources.subList(1, sources.size()), span, era, complete ? spare : spare - 1);
          } else {
            pulls.release(span);
          }
        });
  }
}
