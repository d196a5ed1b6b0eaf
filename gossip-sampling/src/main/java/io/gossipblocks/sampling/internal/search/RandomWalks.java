package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Retries;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import java.time.Duration;
import java.util.Optional;

/**
 * Search by random walks. A few walkers each go from node to sampled node until one matches. If a
 * share p of the nodes match, that takes 1/p hops in all, however large the cluster is.
 *
 * <p>A walker reports to its origin every four hops, and goes on only if it is still needed. So the
 * relays keep no state, and a hit stops all walkers within four hops.
 *
 * <p>Source: Lv, Cao, Cohen, Li and Shenker, "Search and replication in unstructured peer-to-peer
 * networks" (2002).
 */
final class RandomWalks {
  private static final int LEG_HOPS = 4;

  private final SearchChannel channel;
  private final SearchSettings settings;

  RandomWalks(SearchChannel channel) {
    this.channel = channel;
    this.settings = channel.settings;
  }

  void start(Quest quest) {
    Walkers walkers = new Walkers(quest);
    for (int i = 0; i < settings.walkers; i++) {
      walkers.walk(channel.peers.sample(), 0);
    }
  }

  void onQuery(Peer from, Query query) {
    if (channel.matches(query.bytes())) {
      channel.report(query, true, channel.context.self());
      return;
    }
    // Only at a dead end does a walker turn back.
    Peer next = channel.others(1, from, from).stream().findFirst().orElse(from);
    if (query.left() > 0) {
      channel.send(next, query.onward(LEG_HOPS - 1));
    } else {
      channel.report(query, false, next);
    }
  }

  private final class Walkers {
    private final Quest quest;
    private int underWay = settings.walkers;

    Walkers(Quest quest) {
      this.quest = quest;
    }

    /** Sends a walker on its next leg. One that is lost starts again here, its hops used up. */
    void walk(Optional<Peer> next, int hopsMade) {
      int hops = Math.min(LEG_HOPS, settings.walkHops - hopsMade);
      if (hops == 0 || next.isEmpty() || quest.isDone()) {
        if (--underWay == 0) {
          quest.notFound();
        }
        return;
      }
      Peer self = channel.context.self();
      Duration legTime = channel.context.timing().roundTrip().multipliedBy(hops + 1L).dividedBy(2);
      channel.requests.askWith(
          Retries.every(legTime, 1),
          (id, attempt) -> {
            quest.send(next.get(), new Query(false, self, id, hopsMade + 1, hops - 1, quest.query));
            return true;
          },
          report -> {
            if (report.isHit()) {
              quest.found(report.peer(), report.hops());
            } else {
              walk(Optional.of(report.peer()), hopsMade + hops);
            }
          },
          () -> walk(channel.peers.sample(), hopsMade + hops));
    }
  }
}
