package io.gossipblocks.benchmarks.membership;

import io.scalecube.cluster.Cluster;
import io.scalecube.cluster.ClusterImpl;
import io.scalecube.cluster.ClusterMessageHandler;
import io.scalecube.cluster.membership.MembershipEvent;
import io.scalecube.cluster.transport.api.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** scalecube-cluster with its default LAN settings. */
final class ScalecubeMembers implements Members {
  private final List<Cluster> nodes = new ArrayList<>();

  // Counted from events, since members() is not safe to call while the list changes.
  private final List<AtomicInteger> sizes = new ArrayList<>();

  @Override
  public void add(Runnable onBroadcast) {
    List<String> seeds = nodes.isEmpty() ? List.of() : List.of(nodes.get(0).address());
    AtomicInteger size = new AtomicInteger(1);
    sizes.add(size);
    ClusterMessageHandler handler =
        new ClusterMessageHandler() {
          @Override
          public void onMembershipEvent(MembershipEvent event) {
            size.addAndGet(event.isAdded() ? 1 : event.isRemoved() ? -1 : 0);
          }

          @Override
          public void onGossip(Message gossip) {
            onBroadcast.run();
          }
        };
    nodes.add(
        new ClusterImpl()
            .transportFactory(ScalecubeLoopback::new)
            .membership(membership -> membership.seedMembers(seeds))
            .handler(cluster -> handler)
            .startAwait());
  }

  @Override
  public long sizeAt(int node) {
    return sizes.get(node).get();
  }

  @Override
  public boolean hasJoined(int node, int size) {
    return sizeAt(node) == size;
  }

  @Override
  public void broadcast(int node, byte[] payload) {
    nodes.get(node).spreadGossip(Message.fromData(payload)).subscribe();
  }
}
