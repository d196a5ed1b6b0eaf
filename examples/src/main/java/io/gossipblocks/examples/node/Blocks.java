package io.gossipblocks.examples.node;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Result;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.state.SharedObjects;
import io.gossipblocks.state.SharedState;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import io.gossipblocks.store.Storage;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The blocks composed on one node, which may be real or simulated. */
public final class Blocks {
  private static final String VALUE = "value";

  public final PeerSampler peers;
  public final Members members;
  public final Topic<String> chat;
  public final DhtRouter router;
  public final KeyValueStore<String> store;
  public final SharedObjects state;
  private final Aggregation stats;
  private final Aggregator<Long> size;
  private final Aggregator<Double> average;

  /** Without a storage the copies end with the node, so nobody waits for it after a crash. */
  public Blocks(Node node, double value, @Nullable Storage storage, Map<String, String> tags) {
    peers = node.install(Newscast.create());
    members = node.install(Membership.over(peers).tags(tags));
    chat = node.install(Broadcast.over(peers)).topic("chat", Codec.utf8());

    stats = node.install(Aggregation.over(peers));
    stats.set(VALUE, value);
    size = stats.count();
    average = stats.average(VALUE);

    router = node.install(Symphony.over(peers));
    ReplicatedStore copies = ReplicatedStore.over(router);
    store =
        node.install(storage == null ? copies : copies.storage(storage)).withCodec(Codec.utf8());
    state = node.install(SharedState.over(peers));
  }

  /** Sets this node's part of the average. */
  public void set(double value) {
    stats.set(VALUE, value);
  }

  /** Asks all nodes afresh for their "count" or their "average". */
  CompletableFuture<? extends Result<? extends Number>> now(String function) {
    return switch (function) {
      case "count" -> size.now();
      case "average" -> average.now();
      default -> throw new IllegalArgumentException("usage: now count, or now average");
    };
  }

  /** Returns the number of nodes that the last finished epoch counted. */
  public Optional<Long> size() {
    return size.result().filter(Result::hasValue).map(Result::value);
  }

  /** Returns the average that the last finished epoch found. */
  public Optional<Double> average() {
    return average.result().filter(Result::hasValue).map(Result::value);
  }
}
