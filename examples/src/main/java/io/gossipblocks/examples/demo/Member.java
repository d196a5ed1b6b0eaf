package io.gossipblocks.examples.demo;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.api.Timing;
import io.gossipblocks.examples.node.Blocks;
import io.gossipblocks.overlay.Overlay;
import io.gossipblocks.overlay.TMan;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** One of the demo's nodes. Its number is its value in the average, and its place on the ring. */
final class Member {
  final long number;
  final GossipNode node;
  final Blocks blocks;
  final Overlay<Long> ring;
  final Queue<String> heard = new ConcurrentLinkedQueue<>();

  Member(long number, List<String> seeds) {
    this.number = number;
    node =
        GossipNode.builder()
            .cluster("demo")
            .transport(UdpTransport.bind("127.0.0.1:0"))
            .seeds(seeds)
            .timing(Timing.local())
            .start();
    blocks = new Blocks(node, (double) number, null, Map.of());
    blocks.chat.onMessage(message -> heard.add(message.payload()));
    RankingFunction<Long> inOrder = RankingFunction.ring(Long::compare);
    ring = node.install(TMan.over(blocks.peers, "ring", number, Codec.longs(), inOrder));
  }

  long id() {
    return node.self().id();
  }

  /** Returns the numbers of its successor and predecessor, as far as it knows them. */
  List<Long> neighbours() {
    return ring.neighbours().stream().limit(2).map(neighbour -> neighbour.profile()).toList();
  }
}
