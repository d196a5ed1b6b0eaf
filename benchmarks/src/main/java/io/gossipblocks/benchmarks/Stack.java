package io.gossipblocks.benchmarks;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.overlay.TMan;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;

/** Broadcast, aggregation, T-Man, Symphony and the store on one node, with their defaults. */
public record Stack(
    Topic<byte[]> topic, Aggregation stats, Aggregator<Long> size, KeyValueStore<byte[]> store) {
  public static Stack install(Node node, PeerSampler peers) {
    Aggregation stats = node.install(Aggregation.over(peers));
    stats.set("load", 1);
    stats.average("load");
    RankingFunction<Long> ring = RankingFunction.ring(Long::compareUnsigned);
    node.install(TMan.over(peers, "ring", node.self().id(), Codec.longs(), ring));
    return new Stack(
        node.install(Broadcast.over(peers)).topic("t", Codec.bytes()),
        stats,
        stats.count(),
        node.install(ReplicatedStore.over(node.install(Symphony.over(peers)))));
  }
}
