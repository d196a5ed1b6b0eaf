package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import io.gossipblocks.sampling.internal.search.SearchMessage.Report;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's part in everybody's searches: report a match, or pass the query on. */
final class Relay {
  private static final Logger LOG = LoggerFactory.getLogger(Search.class);
  private static final int REMEMBERED_FLOODS = 8192;

  private record Flood(Peer origin, long request) {}

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final String name;
  private final Reach reach;
  private final Predicate<byte[]> predicate;
  private final Consumer<Report> onReport;
  private final Channel<SearchMessage> channel;
  private final BoundedCache<Flood, Boolean> floodMatched;
  private final Counter sent;
  private final Warnings warnings = new Warnings();

  Relay(
      ProtocolContext context,
      PeerSampler peers,
      String name,
      Reach reach,
      Predicate<byte[]> predicate,
      Consumer<Report> onReport) {
    this.context = context;
    this.peers = peers;
    this.name = name;
    this.reach = reach;
    this.predicate = predicate;
    this.onReport = onReport;
    this.channel = context.channel(name, SearchFormat.INSTANCE, this::onMessage);
    this.floodMatched = new BoundedCache<>(REMEMBERED_FLOODS, floodTime());
    this.sent = context.counter(name + ".sent");
  }

  /** Returns how long a flood and its answers may take, with time to spare. */
  Duration floodTime() {
    return context.timing().roundTrip().multipliedBy(reach.floodHops() + 1L);
  }

  boolean matches(byte[] query) {
    try {
      return predicate.test(query);
    } catch (RuntimeException e) {
      context.counter(name + ".predicate-failed").increment();
      if (warnings.isDue("predicate", context.nanoTime())) {
        LOG.warn("{}: the codec or the predicate threw, so this node is no match", name, e);
      }
      return false;
    }
  }

  void flood(Query query, Peer from) {
    others(reach.fanout(), from, query.origin()).forEach(peer -> send(peer, query));
  }

  void send(Peer to, SearchMessage message) {
    sent.increment();
    channel.send(to, message);
  }

  private void onMessage(Peer from, SearchMessage message) {
    if (message instanceof Report report) {
      onReport.accept(report);
    } else if (message instanceof Query query && query.floods()) {
      onFlood(from, query);
    } else if (message instanceof Query query) {
      onWalker(from, query);
    }
  }

  private void onFlood(Peer from, Query query) {
    long now = context.nanoTime();
    Flood flood = new Flood(query.origin(), query.request());
    Boolean matched = floodMatched.get(flood, now);
    if (matched == null) {
      if (floodMatched.isFull(now)) {
        context.counter(name + ".floods-dropped").increment();
        return;
      }
      matched = matches(query.bytes());
      floodMatched.put(flood, matched, now);
      if (!matched && query.left() > 0 && reach.floodHops() > 1) {
        flood(query.onward(reach.floodHops() - 1), from);
      }
    }
    // Answering repeats too makes up for answers that are lost.
    if (matched) {
      report(query, true, context.self());
    }
  }

  private void onWalker(Peer from, Query query) {
    if (matches(query.bytes())) {
      report(query, true, context.self());
      return;
    }
    // Only at a dead end does a walker turn back.
    Peer next = others(1, from, from).stream().findFirst().orElse(from);
    if (query.left() > 0) {
      send(next, query.onward(Reach.LEG_HOPS - 1));
    } else {
      report(query, false, next);
    }
  }

  private void report(Query query, boolean isHit, Peer peer) {
    send(query.origin(), new Report(isHit, peer, query.request(), query.hops()));
  }

  private List<Peer> others(int count, Peer from, Peer origin) {
    return peers.sample(count + 2).stream()
        .filter(peer -> peer.id() != from.id() && peer.id() != origin.id())
        .limit(count)
        .toList();
  }
}
