package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Counts this node's messages that expire while no peer shows that it holds any of them. Nobody
 * else may ever learn of those, so only their publisher is sure to notice the loss.
 */
final class Unconfirmed {
  private record Cycle(long endedAt, long count) {}

  private final BroadcastChannel out;
  private final Queue<Cycle> cycles = new ArrayDeque<>(1);
  private long inThisCycle;

  Unconfirmed(BroadcastChannel out) {
    this.out = out;
  }

  void onPublished(long count) {
    // A node that has always been alone, and is meant to be, owes nobody anything.
    if (out.hasHadPeers || out.context.expectsPeers()) {
      inThisCycle += count;
    }
  }

  /** A peer that holds one message is in touch, and so repair brings it the rest. */
  void onHave(Have have) {
    if (have.ids().stream().anyMatch(ids -> ids.source().isOf(out.context.self()))) {
      cycles.clear();
      inThisCycle = 0;
    }
  }

  void onCycle(long now) {
    if (inThisCycle > 0) {
      cycles.add(new Cycle(now, inThisCycle));
      inThisCycle = 0;
    }
    long retention = out.retention().toNanos();
    while (!cycles.isEmpty() && now - cycles.element().endedAt() >= retention) {
      out.lost(
          "unconfirmed",
          cycles.remove().count(),
          "messages of this node expired before any peer confirmed them, and may have reached"
              + " nobody. It was cut off or paused: mend that, or lengthen the retention");
    }
    if (!cycles.isEmpty() && now - cycles.element().endedAt() >= retention / 4) {
      // No digest comes to a node that cannot be dialled. An empty one asks for all that is held.
      out.peers.sample().ifPresent(peer -> out.channel.send(peer, Have.NOTHING));
    }
  }
}
