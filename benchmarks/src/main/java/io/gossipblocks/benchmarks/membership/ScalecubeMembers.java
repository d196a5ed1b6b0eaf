package io.gossipblocks.benchmarks.membership;

import io.scalecube.cluster.Cluster;
import io.scalecube.cluster.ClusterImpl;
import io.scalecube.cluster.ClusterMessageHandler;
import io.scalecube.cluster.transport.api.Message;
import java.util.ArrayList;
import java.util.List;

/** scalecube-cluster with its default LAN settings. */
final class ScalecubeMembers implements Members {
  private final List<Cluster> nodes = new ArrayList<>();

  @Override
  public void add(Runnable onBroadcast) {
    List<String> seeds = nodes.isEmpty() ? List.of() : List.of(nodes.get(0).address());
    ClusterMessageHandler handler =
        new ClusterMessageHandler() {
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
    return nodes.get(node).members().size();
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
