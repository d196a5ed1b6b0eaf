package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.Searcher;
import io.gossipblocks.sampling.internal.ReadyQueue;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import io.gossipblocks.sampling.internal.search.SearchMessage.Report;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Starts this node's own searches, and hands each message to its way of searching. */
public final class SearchHandle<Q> implements Searcher<Q> {
  private final ProtocolContext context;
  private final Codec<Q> codec;
  private final ReadyQueue waiting;
  private final SearchChannel channel;
  private final Flooding flooding;
  private final RandomWalks walks;

  public SearchHandle(
      ProtocolContext context,
      PeerSampler peers,
      SearchSettings settings,
      Codec<Q> codec,
      Predicate<? super Q> matches) {
    this.context = context;
    this.codec = codec;
    context.dependsOn(peers);
    this.waiting =
        new ReadyQueue(context, peers, (long) SearchChannel.MAX_REQUESTS * Search.MAX_QUERY_BYTES);
    this.channel =
        new SearchChannel(
            context,
            peers,
            settings,
            bytes -> matches.test(codec.decode(bytes.clone())),
            this::onMessage);
    this.flooding = new Flooding(channel);
    this.walks = new RandomWalks(channel);
  }

  @Override
  public CompletableFuture<Optional<Hit>> flood(Q query) {
    return search(query, 1, flooding::start);
  }

  @Override
  public CompletableFuture<Optional<Hit>> walk(Q query) {
    return search(query, channel.settings.walkers, walks::start);
  }

  @Override
  public CompletableFuture<Void> ready() {
    return channel.peers.ready();
  }

  private CompletableFuture<Optional<Hit>> search(Q query, int requests, Consumer<Quest> way) {
    byte[] bytes = codec.encode(Objects.requireNonNull(query, "query"));
    Checks.size("the query", bytes.length, Search.MAX_QUERY_BYTES);
    return context.call(
        "search",
        context.timing().deadline(),
        promise ->
            waiting.pass(
                promise,
                bytes.length,
                () -> start(new Quest(channel, bytes, promise), requests, way)));
  }

  private void start(Quest quest, int requests, Consumer<Quest> way) {
    if (channel.matches(quest.query)) {
      quest.found(context.self(), 0);
    } else if (channel.requests.pending() + requests > SearchChannel.MAX_REQUESTS) {
      quest.refuse(
          "at most " + SearchChannel.MAX_REQUESTS + " floods and walkers can be under way");
    } else {
      way.accept(quest);
    }
  }

  private void onMessage(Peer from, SearchMessage message) {
    if (message instanceof Report report) {
      channel.requests.answer(report.request(), report);
    } else if (message instanceof Query query && query.floods()) {
      flooding.onQuery(from, query);
    } else if (message instanceof Query query) {
      walks.onQuery(from, query);
    }
  }
}
