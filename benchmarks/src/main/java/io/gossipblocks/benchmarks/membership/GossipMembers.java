package io.gossipblocks.benchmarks.membership;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.benchmarks.Stack;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Our nodes over UDP with default settings, and with the blocks that the kind names. */
final class GossipMembers implements Members {
  private static final int ENOUGH_PEERS = 20;

  private final String kind;
  private final GossipNode.Builder builder = GossipNode.builder();
  private final List<PeerSampler> samplers = new ArrayList<>();
  private final List<Supplier<Long>> sizes = new ArrayList<>();
  private final List<Topic<byte[]>> topics = new ArrayList<>();

  GossipMembers(String kind) {
    this.kind = kind;
  }

  @Override
  public void add(Runnable onBroadcast) {
    GossipNode node = builder.transport(UdpTransport.bind("127.0.0.1:0")).start();
    if (samplers.isEmpty()) {
      builder.seeds(node.self().address().toString());
    }
    PeerSampler peers =
        node.install(kind.equals("half-view") ? Newscast.healer() : Newscast.create());
    samplers.add(peers);
    switch (kind) {
      case "sampling", "half-view" -> {}
      case "counting" -> {
        Aggregator<Long> count = node.install(Aggregation.over(peers)).count();
        sizes.add(() -> count.estimate().orElse(0L));
      }
      case "list" -> {
        Supplier<List<?>> all = node.install(Membership.over(peers))::all;
        sizes.add(() -> (long) all.get().size());
      }
      case "every-block" -> Stack.install(node, peers);
      case "broadcast" -> {
        Topic<byte[]> topic = node.install(Broadcast.over(peers)).topic("t", Codec.bytes());
        topic.onMessage(
            message -> {
              if (!message.origin().equals(node.self())) {
                onBroadcast.run();
              }
            });
        topics.add(topic);
      }
      default -> throw new IllegalArgumentException("no such kind of node: " + kind);
    }
  }

  @Override
  public long sizeAt(int node) {
    return sizes.get(node).get();
  }

  @Override
  public boolean hasJoined(int node, int size) {
    return samplers.get(node).view().size() >= Math.min(size - 1, ENOUGH_PEERS);
  }

  @Override
  public void broadcast(int node, byte[] payload) {
    topics.get(node).publish(payload).join();
  }
}
