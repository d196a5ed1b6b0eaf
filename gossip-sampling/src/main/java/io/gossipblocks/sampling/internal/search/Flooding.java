package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Retries;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import java.time.Duration;
import java.util.List;

/**
 * Search by flooding. Each node passes a query on to a few sampled peers, up to a limit of hops,
 * and a node that matches answers the origin directly.
 *
 * <p>A node remembers the floods that it has seen, and passes each on once. So a flood costs at
 * most the fan-out for each node that it reaches, whatever cycles the graph has.
 *
 * <p>Source: Lv, Cao, Cohen, Li and Shenker, "Search and replication in unstructured peer-to-peer
 * networks" (2002).
 */
final class Flooding {
  private static final int REMEMBERED = 8192;

  private record Flood(Peer origin, long request) {}

  private final SearchChannel channel;
  private final SearchSettings settings;
  private final BoundedCache<Flood, Boolean> matched;

  Flooding(SearchChannel channel) {
    this.channel = channel;
    this.settings = channel.settings;
    this.matched = new BoundedCache<>(REMEMBERED, floodTime());
  }

  void start(Quest quest) {
    Peer self = channel.context.self();
    channel.requests.askWith(
        Retries.every(floodTime(), 1),
        (id, attempt) -> {
          Query query = new Query(true, self, id, 1, settings.floodHops - 1, quest.query);
          channel.others(settings.fanout, self, self).forEach(peer -> quest.send(peer, query));
          return true;
        },
        report -> {
          if (report.isHit()) {
            quest.found(report.peer(), report.hops());
          } else {
            quest.notFound();
          }
        },
        quest::notFound);
  }

  void onQuery(Peer from, Query query) {
    long now = channel.context.nanoTime();
    Flood flood = new Flood(query.origin(), query.request());
    Boolean isMatch = matched.get(flood, now);
    if (isMatch == null) {
      if (matched.isFull(now)) {
        channel.count("floods-dropped");
        return;
      }
      isMatch = channel.matches(query.bytes());
      matched.put(flood, isMatch, now);
      if (!isMatch && query.left() > 0 && settings.floodHops > 1 && !passOn(from, query)) {
        // No peer has it from here, so a copy that comes later may try again.
        matched.remove(flood);
        channel.count("floods-dropped");
      }
    }
    // Answering repeats too makes up for answers that are lost.
    if (isMatch) {
      channel.report(query, true, channel.context.self());
    }
  }

  /** Returns false if there were peers to tell, and the channel refused them all. */
  private boolean passOn(Peer from, Query query) {
    Query onward = query.onward(settings.floodHops - 1);
    List<Peer> others = channel.others(settings.fanout, from, query.origin());
    boolean taken = others.isEmpty();
    for (Peer peer : others) {
      taken |= channel.send(peer, onward);
    }
    return taken;
  }

  /** Returns how long a flood and its answers may take, with time to spare. */
  private Duration floodTime() {
    return channel.context.timing().roundTrip().multipliedBy(settings.floodHops + 1L);
  }
}
