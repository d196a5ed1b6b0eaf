package io.gossipblocks.system.swarm;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Group;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** Nodes move between groups, and a protocol on each group tells its peers the group's number. */
final class GroupWorkload implements Workload {
  private record Place(int number, PeerSampler group) {}

  private final Cluster cluster;
  private final Dice dice;
  private final Function<SimNode, PeerSampler> peers;
  private final int groups;
  private final double movesPerCycle;
  private final Deployment<Place> places;

  GroupWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    this.peers = peers;
    boolean isOneGroup = dice.chance(0.3);
    groups = isOneGroup ? 1 : dice.between(2, 2 + cluster.plan.size() / 4);
    movesPerCycle = isOneGroup ? 0 : 0.2;
    if (!isOneGroup) {
      cluster.judge.note("blocks differ");
    }
    places = cluster.deploy(this::enter);
  }

  private Place enter(SimNode node) {
    int number = dice.between(1, groups);
    PeerSampler group = cluster.install(node, Group.over(peers.apply(node), "g" + number));
    cluster.judge.note("group", node.self(), number);
    node.install(
        context -> {
          context.dependsOn(group);
          Channel<Long> channel =
              context.channel(
                  "in-group",
                  Codec.longs(),
                  (from, theirs) ->
                      cluster.judge.remember(theirs == number, "%s heard another group", node));
          return context.every(
              context.timing().cycle(),
              () -> group.sample().ifPresent(peer -> channel.send(peer, (long) number)));
        });
    return new Place(number, group);
  }

  @Override
  public void act(SimNode node) {
    if (dice.chance(movesPerCycle)) {
      Duration grace = cluster.plan.timing().deadline();
      cluster.reinstalls.begin(node, places.on(node).group, grace, Duration.ZERO);
    }
  }

  @Override
  public void checkSafety(SimNode node) {
    Place place = places.on(node);
    cluster.checkPeers(node, "group", place.group.view(), 30);
    place
        .group
        .view()
        .forEach(peer -> cluster.judge.requireNoted(node, "group", peer, place.number));
  }

  @Override
  public int patience() {
    return 150;
  }

  @Override
  public void checkConverged() {
    for (SimNode node : cluster.live()) {
      Place place = places.on(node);
      Judge.require(!cluster.reinstalls.isChanging(node), "%s is between groups", node);
      Judge.requireReady(node, place.group);
      List<Peer> fellows =
          cluster.live().stream()
              .filter(other -> other != node && places.on(other).number == place.number)
              .map(SimNode::self)
              .toList();
      List<Peer> view = place.group.view();
      int least = fellows.size() <= 15 ? fellows.size() : 15;
      Judge.require(
          fellows.containsAll(view) && view.size() >= least,
          "%s sees %s of its group %s",
          node,
          view,
          fellows);
    }
  }
}
