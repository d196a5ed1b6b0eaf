package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Tally;
import io.gossipblocks.store.internal.local.Local;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Anti-entropy for a node with many positions, whose arcs would take too long one by one. It tells
 * each fellow one digest of all that they share, every few cycles, and one descent finds what
 * differs in any of those arcs. So neither the time nor the bytes follow the number of arcs.
 */
public final class FellowRepair {
  private static final int CYCLES_PER_ROUND = 8;
  private static final int MAX_WAITING = 1024;

  private final Local local;
  private final Peers peers;
  private final Purging purging;
  private final Map<Peer, Long> waiting = new LinkedHashMap<>();
  private int turn;
  private boolean isPulling;

  public FellowRepair(Local local, Peers peers, Purging purging) {
    this.local = local;
    this.peers = peers;
    this.purging = purging;
  }

  /** Release 0.1.0 does not know these messages, and a few arcs have their turns soon enough. */
  public void onCycle() {
    if (local.heldRanges().arcs().size() <= local.settings().copies + 1
        || peers.acquaintances().hasMetOldRelease()) {
      return;
    }
    List<Peer> fellows = local.heldRanges().fellows();
    turn = (turn + 1) % CYCLES_PER_ROUND;
    for (int i = turn; i < fellows.size(); i += CYCLES_PER_ROUND) {
      Peer fellow = fellows.get(i);
      Tally tally = Selection.sharedWith(local, fellow).tally(Span.ALL);
      if (tally.count() > 0 && peers.channel().hasRoom(fellow)) {
        peers.channel().send(fellow, new SyncMessage.SharedSummary(tally.digest()));
      }
    }
  }

  /** A node that is catching up pulls by arcs, and would fetch the same entries twice. */
  public void onSummary(Peer from, SyncMessage.SharedSummary summary) {
    if (waiting.size() < MAX_WAITING && local.heldRanges().isCaughtUp()) {
      waiting.put(from, summary.digest());
      proceed();
    }
  }

  /** One at a time, since the first pull often brings what the next would. */
  private void proceed() {
    while (!isPulling && !waiting.isEmpty()) {
      Peer fellow = waiting.keySet().iterator().next();
      Long theirs = waiting.remove(fellow);
      Selection shared = Selection.sharedWith(local, fellow);
      if (local.heldRanges().fellows().contains(fellow)
          && !Objects.equals(theirs, shared.tally(Span.ALL).digest())) {
        isPulling = true;
        new Pull(local, peers.channel(), purging, fellow, shared, Span.ALL, this::onPulled).start();
      }
    }
  }

  private void onPulled(boolean complete) {
    isPulling = false;
    proceed();
  }
}
