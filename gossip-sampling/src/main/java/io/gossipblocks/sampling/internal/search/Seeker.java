package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Requests;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.Searcher;
import io.gossipblocks.sampling.internal.ReadyQueue;
import io.gossipblocks.sampling.internal.search.SearchMessage.Query;
import io.gossipblocks.sampling.internal.search.SearchMessage.Report;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Starts this node's own searches, and follows each to its end. */
public final class Seeker<Q> implements Searcher<Q> {
  private static final int MAX_REQUESTS = 4096;

  private record Found(Peer peer, int hops) implements Hit {}

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final String name;
  private final Reach reach;
  private final Codec<Q> codec;
  private final ReadyQueue gate;
  private final Requests<Report> requests;
  private final Relay relay;

  public Seeker(
      ProtocolContext context,
      PeerSampler peers,
      String name,
      Reach reach,
      Codec<Q> codec,
      Predicate<? super Q> matches) {
    this.context = context;
    this.peers = peers;
    this.name = name;
    this.reach = reach;
    this.codec = codec;
    this.gate = new ReadyQueue(context, peers, (long) MAX_REQUESTS * Search.MAX_QUERY_BYTES);
    this.requests = new Requests<>(context, MAX_REQUESTS);
    this.relay =
        new Relay(
            context,
            peers,
            name,
            reach,
            bytes -> matches.test(codec.decode(bytes.clone())),
            report -> requests.answer(report.request(), report));
  }

  @Override
  public CompletableFuture<Optional<Hit>> flood(Q query) {
    return search(query, true);
  }

  @Override
  public CompletableFuture<Optional<Hit>> walk(Q query) {
    return search(query, false);
  }

  @Override
  public CompletableFuture<Void> ready() {
    return peers.ready();
  }

  private CompletableFuture<Optional<Hit>> search(Q query, boolean floods) {
    byte[] bytes = codec.encode(Objects.requireNonNull(query, "query"));
    Checks.size("the query", bytes.length, Search.MAX_QUERY_BYTES);
    return context.call(
        "search",
        context.timing().deadline(),
        promise -> gate.pass(promise, bytes.length, () -> new Quest(bytes, promise).start(floods)));
  }

  /** One search. */
  private final class Quest {
    private final byte[] query;
    private final Promise<Optional<Hit>> promise;
    private int walkers = reach.walkers();

    Quest(byte[] query, Promise<Optional<Hit>> promise) {
      this.query = query;
      this.promise = promise;
    }

    void start(boolean floods) {
      if (relay.matches(query)) {
        end(Optional.of(new Found(context.self(), 0)));
      } else if (requests.pending() + (floods ? 1 : reach.walkers()) > MAX_REQUESTS) {
        promise.fail(
            new GossipException(
                GossipException.Reason.OVERLOADED,
                name + ": at most " + MAX_REQUESTS + " floods and walkers can be under way"));
      } else if (floods) {
        flood();
      } else {
        for (int i = 0; i < reach.walkers(); i++) {
          walk(peers.sample(), 0);
        }
      }
    }

    private void flood() {
      Peer self = context.self();
      requests.ask(
          relay.floodTime(),
          1,
          id -> relay.flood(new Query(true, self, id, 1, reach.floodHops() - 1, query), self),
          report -> end(report.isHit() ? found(report) : Optional.empty()),
          () -> end(Optional.empty()));
    }

    /** Sends a walker on its next leg. One that is lost starts again here, its hops used up. */
    private void walk(Optional<Peer> next, int hopsMade) {
      int hops = Math.min(Reach.LEG_HOPS, reach.walkHops() - hopsMade);
      if (hops == 0 || next.isEmpty() || promise.isDone()) {
        if (--walkers == 0) {
          end(Optional.empty());
        }
        return;
      }
      requests.ask(
          context.timing().roundTrip().multipliedBy(hops + 1L).dividedBy(2),
          1,
          id ->
              relay.send(
                  next.get(), new Query(false, context.self(), id, hopsMade + 1, hops - 1, query)),
          report -> {
            if (report.isHit()) {
              end(found(report));
            } else {
              walk(Optional.of(report.peer()), hopsMade + hops);
            }
          },
          () -> walk(peers.sample(), hopsMade + hops));
    }

    private Optional<Hit> found(Report report) {
      return Optional.of(new Found(report.peer(), report.hops()));
    }

    private void end(Optional<Hit> hit) {
      if (!promise.isDone()) {
        context.counter(name + (hit.isPresent() ? ".found" : ".not-found")).increment();
        promise.complete(hit);
      }
    }
  }
}
