package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Broadcaster;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Broadcasts of every size, lone and in bursts, each a number followed by padding. */
final class BroadcastWorkload implements Workload {
  private static final int CYCLES_TO_JOIN = 15;

  private static final class Sent {
    final Set<Peer> heardBy = new HashSet<>();
    double sentAt = Double.NaN;
    boolean isRefused;
    boolean mustReachAll;
  }

  private final Cluster cluster;
  private final Dice dice;
  private final int fanout;
  private final int retention;
  private final Deployment<Topic<String>> topics;
  private final Map<String, Sent> sent = new LinkedHashMap<>();

  BroadcastWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    fanout = dice.oneOf(8, dice.between(1, 8));
    retention = dice.oneOf(30, dice.between(8, 40));
    int eagerBytes = dice.oneOf(256, 0, 2000);
    topics =
        cluster.deploy(
            node -> {
              Broadcast settings = Broadcast.over(peers.apply(node)).eagerBytes(eagerBytes);
              Broadcaster bus = cluster.install(node, settings.fanout(fanout).retention(retention));
              Topic<String> topic = bus.topic("talk", Codec.utf8());
              if (cluster.judge.keepsRecords()) {
                checkWhatIsMissed(node, bus, topic);
              }
              double bornAt = cluster.now();
              Set<Sent> heardHere = new HashSet<>();
              topic.onMessage(message -> hear(node, bornAt, heardHere, message));
              return topic;
            });
  }

  private void checkWhatIsMissed(SimNode node, Broadcaster bus, Topic<String> topic) {
    Map<List<Long>, TreeSet<Long>> heard = new HashMap<>();
    BiFunction<Long, Long, TreeSet<Long>> of =
        (id, incarnation) ->
            heard.computeIfAbsent(List.of(id, incarnation), key -> new TreeSet<>());
    topic.onMessage(m -> of.apply(m.origin().id(), m.origin().incarnation()).add(m.sequence()));
    bus.onMissed(
        gap -> {
          Long next =
              of.apply(gap.originId(), gap.originIncarnation()).ceiling(gap.firstSequence());
          require(
              next == null || next - gap.firstSequence() >= gap.count(),
              "%s was told that it missed a broadcast that it had heard",
              node);
        });
  }

  private void hear(
      SimNode node, double bornAt, Set<Sent> heardByInstallation, Topic.Message<String> message) {
    String text = message.payload();
    cluster.judge.requireNoted(node, "broadcast", message.origin(), text);
    Sent record = sent.get(text);
    if (record != null) {
      record.heardBy.add(node.self());
      require(heardByInstallation.add(record), "%s heard broadcast %.20s twice", node, text);
      require(!record.isRefused, "%s heard the refused broadcast %.20s", node, text);
      boolean isOld = record.sentAt < bornAt - 5 && text.length() < 256 && cluster.plan.isPrompt();
      require(!isOld, "%s heard broadcast %.20s, which is from before its time", node, text);
    }
  }

  @Override
  public void act(SimNode node) {
    int count = dice.chance(0.03) ? dice.skewed(2, 50) : dice.chance(0.4) ? 1 : 0;
    for (int i = 0; i < count; i++) {
      Sent record = publish(node, cluster.judge.keepsRecords());
      record.mustReachAll =
          cluster.plan.isGentle() && cluster.now() > CYCLES_TO_JOIN && retention >= 30;
    }
  }

  private Sent publish(SimNode node, boolean isRecorded) {
    int padding = dice.skewed(1, dice.chance(0.02) ? 40_000 : 1000);
    String text = Long.toHexString(dice.anyLong()) + " ".repeat(padding);
    Sent record = new Sent();
    if (isRecorded) {
      sent.put(text, record);
    }
    cluster.judge.note("broadcast", node.self(), text);
    cluster.judge.watch(
        node,
        "a broadcast",
        topics.on(node).publish(text),
        done -> record.sentAt = cluster.now(),
        failure -> {
          record.isRefused = failure.reason() != GossipException.Reason.CLOSED;
          require(!record.isRefused || record.heardBy.isEmpty(), "a refused broadcast was sent");
        });
    return record;
  }

  @Override
  public int patience() {
    return retention;
  }

  @Override
  public void checkConverged() {
    sent.forEach(
        (text, record) ->
            require(
                !record.mustReachAll || record.heardBy.size() == cluster.size(),
                "broadcast %.20s of cycle %.1f reached %d of %d nodes",
                text,
                record.sentAt,
                record.heardBy.size(),
                cluster.size()));
  }

  @Override
  public void exercise() {
    Sent record = publish(dice.among(cluster.live()), true);
    record.mustReachAll = true;
    cluster.sim.runUntil(() -> record.heardBy.size() == cluster.size(), retention);
    checkConverged();
  }
}
