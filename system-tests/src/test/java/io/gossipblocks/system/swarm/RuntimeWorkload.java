package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;

/** A protocol of the application's own, which sends messages of every size to sampled peers. */
final class RuntimeWorkload implements Workload {
  private static final List<String> NEVER_COUNTED =
      List.of(
          "dropped.malformed",
          "dropped.forged",
          "dropped.unknown-channel",
          "dropped.listener-events",
          "skipped.trailing-fields");

  private final Cluster cluster;
  private final Dice dice;
  private final Function<SimNode, PeerSampler> peers;
  private final Deployment<Channel<byte[]>> channels;
  private int lastArrival;

  RuntimeWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    this.peers = peers;
    channels =
        cluster.sim.deploy(
            node ->
                node.install(
                    context ->
                        context.channel(
                            "parcels", Codec.bytes(), (from, bytes) -> arrive(node, from, bytes))));
  }

  private void arrive(SimNode node, Peer from, byte[] bytes) {
    cluster.judge.requireNoted(node, "parcel", from, node.self(), Arrays.hashCode(bytes));
    lastArrival = bytes.length;
  }

  @Override
  public void act(SimNode node) {
    if (dice.chance(0.1)) {
      peers.apply(node).sample().ifPresent(to -> send(node, to, dice.skewed(1, 65_536)));
    }
  }

  private void send(SimNode node, Peer to, int size) {
    byte[] bytes = new byte[size];
    new SplittableRandom(dice.anyLong()).nextBytes(bytes);
    cluster.judge.note("parcel", node.self(), to, Arrays.hashCode(bytes));
    channels.on(node).send(to, bytes);
  }

  @Override
  public int patience() {
    return 12;
  }

  @Override
  public void checkConverged() {
    for (SimNode node : cluster.live()) {
      Health health = node.health();
      // Blocks may hold the status for as long as they may take to converge.
      boolean isHeld =
          health.status() == Health.Status.JOINING && health.detail().startsWith("peers answer");
      boolean isFine = cluster.size() == 1 || health.status() == Health.Status.CONNECTED || isHeld;
      require(isFine, "%s reports %s", node, health);
    }
  }

  @Override
  public void exercise() {
    send(dice.among(cluster.live()), dice.among(cluster.live()).self(), 65_536);
    lastArrival = 0;
    require(cluster.sim.runUntil(() -> lastArrival == 65_536, 10), "the largest message is lost");
    for (SimNode node : cluster.judge.keepsRecords() ? cluster.live() : List.<SimNode>of()) {
      Map<String, Long> counters = node.counters();
      for (String name : NEVER_COUNTED) {
        // Peers go on sending to a block that was uninstalled, or ran at this address before.
        boolean isDue = name.endsWith("unknown-channel") && cluster.judge.isNoted("blocks differ");
        require(isDue || counters.getOrDefault(name, 0L) == 0, "%s has counted %s", node, name);
      }
    }
  }
}
