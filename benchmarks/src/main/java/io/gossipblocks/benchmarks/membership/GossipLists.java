package io.gossipblocks.benchmarks.membership;

import io.gossipblocks.api.MemberChange;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.PushPull;
import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.runtime.EventLoop;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Newscast;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** Our list with its defaults over UDP, on the leanest sampler that the docs advise. */
final class GossipLists implements Lists {
  private final GossipNode.Builder builder = GossipNode.builder();
  private final List<GossipNode> nodes = new ArrayList<>();
  private final boolean listsMembers;
  private final boolean pausesNodes;

  /** A node that is to pause needs a thread of its own. */
  GossipLists(boolean listsMembers, boolean pausesNodes) {
    this.listsMembers = listsMembers;
    this.pausesNodes = pausesNodes;
  }

  @Override
  public void add(IntConsumer onJoin, IntConsumer onFailure) {
    if (pausesNodes) {
      builder.eventLoop(EventLoop.create("node-" + nodes.size()));
    }
    GossipNode node = builder.transport(UdpTransport.bind("127.0.0.1:0")).start();
    if (nodes.isEmpty()) {
      builder.seeds(node.self().address().toString());
    }
    PeerSampler peers = node.install(Newscast.healer().viewSize(4).mode(PushPull.Mode.PUSH));
    if (listsMembers) {
      node.install(Membership.over(peers).tag("n", String.valueOf(nodes.size())))
          .watch(
              change -> {
                int number = Integer.parseInt(change.member().tag("n").orElseThrow());
                if (change.kind() == MemberChange.Kind.JOINED) {
                  onJoin.accept(number);
                } else if (change.kind() == MemberChange.Kind.FAILED) {
                  onFailure.accept(number);
                }
              });
    }
    nodes.add(node);
  }

  @Override
  public void crash(int node) {
    nodes.get(node).halt();
  }

  @Override
  public void pause(int node, Duration time) {
    // A protocol starts on its node's thread, and the call waits for that.
    nodes
        .get(node)
        .install(
            context -> {
              Probe.pause(time);
              return time;
            });
  }

  @Override
  public void close() {
    nodes.forEach(GossipNode::halt);
  }
}
