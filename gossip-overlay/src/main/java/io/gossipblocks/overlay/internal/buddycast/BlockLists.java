package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Sequences;
import java.time.Duration;

/** Says whom a node may ask and whom it answers: the two block lists, and the cap on requests. */
final class BlockLists {
  private static final int MAX_BLOCKED = 4096;
  private static final Duration LONGEST_BLOCK = Duration.ofDays(3650);

  private final ProtocolContext context;
  private final int maxRequests;
  private final BoundedCache<Peer, Boolean> sendBlocked;

  /** Holds the id of each peer's request, since a repeat of it must be answered again. */
  private final BoundedCache<Peer, Long> receiveBlocked;

  private int requestsThisRound;
  private double requestsPerRound;

  BlockLists(ProtocolContext context, BuddyCastSettings settings) {
    Duration wanted = settings.round(context.timing()).multipliedBy(settings.blockFor);
    Duration block = wanted.compareTo(LONGEST_BLOCK) < 0 ? wanted : LONGEST_BLOCK;
    this.context = context;
    this.maxRequests = settings.maxRequests;
    this.sendBlocked = new BoundedCache<>(MAX_BLOCKED, block);
    // Shorter, so that a peer that has waited out its own block is never a moment too early.
    this.receiveBlocked = new BoundedCache<>(MAX_BLOCKED, block.multipliedBy(3).dividedBy(4));
  }

  void onRound() {
    requestsPerRound += (requestsThisRound - requestsPerRound) / 4;
    requestsThisRound = 0;
    sendBlocked.expire(context.nanoTime());
    receiveBlocked.expire(context.nanoTime());
  }

  boolean mayAsk(Peer peer) {
    return peer.id() != context.self().id() && !sendBlocked.contains(peer, context.nanoTime());
  }

  void blockSending(Peer peer) {
    sendBlocked.put(peer, true, context.nanoTime());
  }

  void unblockSending(Peer peer) {
    sendBlocked.remove(peer);
  }

  /** Counts a request, and returns whether to answer it. If so its sender is blocked. */
  boolean admit(Peer from, long requestId) {
    Long admitted = receiveBlocked.get(from, context.nanoTime());
    // A peer that has installed BuddyCast again has forgotten the meeting, as after a restart.
    boolean hasMet =
        admitted != null
            && admitted != requestId
            && Sequences.areOfOneInstallation(admitted, requestId);
    if (++requestsThisRound > maxRequests || hasMet) {
      return false;
    }
    receiveBlocked.put(from, requestId, context.nanoTime());
    return true;
  }

  /**
   * Says so early, at a quarter of the cap, since introductions take rounds to turn into requests.
   */
  boolean isCrowded() {
    return 4 * Math.max(requestsThisRound - 1, requestsPerRound) > maxRequests;
  }
}
