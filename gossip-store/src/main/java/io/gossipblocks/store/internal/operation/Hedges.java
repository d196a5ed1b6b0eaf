package io.gossipblocks.store.internal.operation;

import io.gossipblocks.api.ProtocolContext;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Widens the rounds that have waited a timeout or two for their first holders. A request that is
 * queued for a dead peer is not repeated for seconds, so its repeat cannot be the cue. One timer
 * serves all rounds.
 */
final class Hedges {
  private final ProtocolContext context;
  private Queue<Round> older = new ArrayDeque<>(0);
  private Queue<Round> newer = new ArrayDeque<>(0);
  private boolean isTimed;

  Hedges(ProtocolContext context) {
    this.context = context;
  }

  void add(Round round) {
    while (!newer.isEmpty() && newer.element().isDecided()) {
      newer.remove();
    }
    newer.add(round);
    time();
  }

  private void time() {
    if (!isTimed) {
      isTimed = true;
      context.after(context.peerStates().timeout(), this::onTimeout);
    }
  }

  private void onTimeout() {
    Queue<Round> due = older;
    older = newer;
    newer = new ArrayDeque<>(0);
    isTimed = false;
    older.removeIf(Round::isDecided);
    due.forEach(Round::widen);
    if (!older.isEmpty()) {
      time();
    }
  }
}
