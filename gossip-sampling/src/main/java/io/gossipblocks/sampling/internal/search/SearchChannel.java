package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import io.gossipblocks.sampling.internal.search.SearchMessage.Report;
import java.util.List;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What both ways to search share: the channel, this node's predicate, and its open requests. */
final class SearchChannel {
  static final int MAX_REQUESTS = 4096;

  private static final Logger LOG = LoggerFactory.getLogger(Search.class);

  final ProtocolContext context;
  final PeerSampler peers;
  final SearchSettings settings;
  final Requests<Report> requests;

  private final Predicate<byte[]> predicate;
  private final Channel<SearchMessage> channel;
  private final Counter sent;
  private final Warnings warnings = new Warnings();

  SearchChannel(
      ProtocolContext context,
      PeerSampler peers,
      SearchSettings settings,
      Predicate<byte[]> predicate,
      Channel.Receiver<SearchMessage> receiver) {
    this.context = context;
    this.peers = peers;
    this.settings = settings;
    this.predicate = predicate;
    this.requests = new Requests<>(context, MAX_REQUESTS);
    this.channel = context.channel(settings.name, SearchFormat.INSTANCE, receiver);
    this.sent = context.counter(settings.name + ".sent");
  }

  boolean matches(byte[] query) {
    try {
      return predicate.test(query);
    } catch (RuntimeException e) {
      count("predicate-failed");
      if (warnings.isDue("predicate", context.nanoTime())) {
        LOG.warn(
            "{}: the codec or the predicate threw, so this node is no match", settings.name, e);
      }
      return false;
    }
  }

  boolean send(Peer to, SearchMessage message) {
    boolean taken = channel.send(to, message);
    if (taken) {
      sent.increment();
    }
    return taken;
  }

  void report(Query query, boolean isHit, Peer peer) {
    send(query.origin(), new Report(isHit, peer, query.request(), query.hops()));
  }

  List<Peer> others(int count, Peer from, Peer origin) {
    return peers.sample(count + 2).stream()
        .filter(peer -> peer.id() != from.id() && peer.id() != origin.id())
        .limit(count)
        .toList();
  }

  void count(String event) {
    context.counter(settings.name + "." + event).increment();
  }
}
