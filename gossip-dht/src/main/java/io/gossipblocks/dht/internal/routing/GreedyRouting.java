package io.gossipblocks.dht.internal.routing;

import io.gossipblocks.api.Peer;
import io.gossipblocks.dht.internal.ring.Arcs;
import io.gossipblocks.dht.internal.ring.Member;
import io.gossipblocks.dht.internal.ring.Positions;
import io.gossipblocks.dht.internal.ring.Ring;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Greedy routing with lookahead, which chooses a request's next hop. Only a link that is strictly
 * nearer to the key than this node may take it, so no route loops; among those, the best is the one
 * with the nearest link of its own.
 *
 * <p>Source: Manku, Bawa and Raghavan, "Symphony: Distributed hashing in a small world" (2003).
 */
final class GreedyRouting {
  private final LongLinks table;
  private final long key;
  private final long limit;
  private final Predicate<Peer> usable;
  private @Nullable Peer best;
  private long bestOutlook = Arcs.ALL;
  private long bestDistance = Arcs.ALL;

  private GreedyRouting(LongLinks table, long key, long limit, Predicate<Peer> usable) {
    this.table = table;
    this.key = key;
    this.limit = limit;
    this.usable = usable;
  }

  /** Returns which of a node's positions is nearest to a key. */
  static int nearest(Member node, long key, LongLinks metric) {
    int nearest = 0;
    for (int i = 1; i < node.positions(); i++) {
      if (Arcs.shorter(distance(node, i, key, metric), distance(node, nearest, key, metric))) {
        nearest = i;
      }
    }
    return nearest;
  }

  /** Returns the next hop, by the table of the nearest position, or null if no link is nearer. */
  static @Nullable Peer next(
      Ring ring, LongLinks table, long key, boolean lookahead, Predicate<Peer> usable) {
    GreedyRouting choice = new GreedyRouting(table, key, distance(ring.self(), key, table), usable);
    for (Member member : ring.members()) {
      choice.offer(member.peer(), distance(member, key, table), Positions.NONE);
    }
    for (Link link : table.links) {
      choice.offer(link, lookahead);
    }
    return choice.best;
  }

  private static long distance(Member node, long key, LongLinks metric) {
    long least = Arcs.ALL;
    for (int i = 0; i < node.positions(); i++) {
      least = Arcs.min(least, distance(node, i, key, metric));
    }
    return least;
  }

  private static long distance(Member node, int index, long key, LongLinks metric) {
    return metric.distance(VirtualNode.position(node.id(), index), key);
  }

  private void offer(Link link, boolean lookahead) {
    offer(
        link.peer(), table.distance(link.position, key), lookahead ? link.onward : Positions.NONE);
  }

  private void offer(Peer peer, long distance, Positions onward) {
    if (!Arcs.shorter(distance, limit)) {
      return;
    }
    long outlook = Arcs.min(distance, onward.distanceTo(key));
    boolean better =
        outlook == bestOutlook
            ? Arcs.shorter(distance, bestDistance)
            : Arcs.shorter(outlook, bestOutlook);
    if (better && usable.test(peer)) {
      best = peer;
      bestOutlook = outlook;
      bestDistance = distance;
    }
  }
}
