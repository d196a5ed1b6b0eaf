package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.overlay.Neighbour;
import io.gossipblocks.overlay.Overlay;
import io.gossipblocks.overlay.TMan;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A sorted ring or line of nodes that move about. */
final class TManWorkload implements Workload {
  private final Cluster cluster;
  private final Dice dice;
  private final boolean isRing;
  private final int neighbours;
  private final Deployment<Overlay<Long>> overlays;

  TManWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    isRing = dice.chance(0.7);
    neighbours = dice.oneOf(4, dice.between(2, 8));
    boolean isCapped = dice.chance(0.3);
    int checkEvery = dice.oneOf(6, dice.between(1, 6));
    RankingFunction<Long> ranking =
        isRing ? RankingFunction.ring(Long::compare) : RankingFunction.line(Long::compare);
    overlays =
        cluster.deploy(
            node -> {
              TMan<Long> settings =
                  TMan.over(peers.apply(node), "shape", newProfile(node), Codec.longs(), ranking)
                      .neighbours(neighbours)
                      .checkEvery(checkEvery);
              return cluster.install(node, isCapped ? settings.cappedView(20) : settings);
            });
  }

  private long newProfile(SimNode node) {
    long profile = dice.anyLong();
    cluster.judge.note("profile", node.self(), profile);
    return profile;
  }

  @Override
  public void act(SimNode node) {
    if (dice.chance(0.1)) {
      overlays.on(node).setProfile(newProfile(node));
    }
  }

  @Override
  public void checkSafety(SimNode node) {
    List<Neighbour<Long>> found = overlays.on(node).neighbours();
    cluster.checkPeers(node, "neighbours", peersOf(found), neighbours);
    found.forEach(n -> cluster.judge.requireNoted(node, "profile", n.peer(), n.profile()));
  }

  @Override
  public int patience() {
    return 150;
  }

  @Override
  public void checkConverged() {
    List<SimNode> sorted = new ArrayList<>(cluster.live());
    sorted.sort(Comparator.comparing(node -> overlays.on(node).profile()));
    for (int place = 0; place < sorted.size(); place++) {
      SimNode node = sorted.get(place);
      Overlay<Long> overlay = overlays.on(node);
      requireReady(node, overlay);
      List<Peer> found = peersOf(overlay.neighbours());
      List<Peer> nearest = nearest(sorted, place);
      require(found.equals(nearest), "%s has the neighbours %s, not %s", node, found, nearest);
      for (Neighbour<Long> each : overlay.neighbours()) {
        Long latest = overlays.on(cluster.nodeOf(each.peer())).profile();
        require(each.profile().equals(latest), "%s has an old profile of %s", node, each.peer());
      }
      require(overlay.isQuiet(), "%s is still searching", node);
    }
  }

  private List<Peer> nearest(List<SimNode> sorted, int place) {
    int n = sorted.size();
    return IntStream.range(1, n)
        .limit(neighbours)
        .flatMap(step -> IntStream.of(place + step, place - step))
        .filter(other -> isRing || (other >= 0 && other < n))
        .mapToObj(other -> sorted.get(Math.floorMod(other, n)).self())
        .distinct()
        .limit(neighbours)
        .toList();
  }

  private static List<Peer> peersOf(List<Neighbour<Long>> neighbours) {
    return neighbours.stream().map(Neighbour::peer).toList();
  }
}
