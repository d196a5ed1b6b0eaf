package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.News;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Newscast or one of its family, perhaps with news: each node's item is a growing number. */
final class SamplingWorkload implements Workload {
  /** An entry does not age on its way, and so outlasts its expiry by a little. */
  private static final int CYCLES_IN_TRANSIT = 10;

  private static final class Member {
    PeerSampler sampler;
    long item;
  }

  private final Cluster cluster;
  private final Newscast settings;
  private final int viewSize;
  private final boolean hasNews;
  private final Deployment<Member> members;
  private double calmAt = Double.POSITIVE_INFINITY;

  SamplingWorkload(Cluster cluster, Dice dice) {
    this.cluster = cluster;
    // A view below 20 may let a cluster that is much larger split.
    viewSize = Math.max(dice.oneOf(30, dice.between(8, 40)), Math.min(20, cluster.plan.size()));
    Newscast preset =
        dice.oneOf(Newscast.create(), Newscast.healer(), Newscast.swapper(), Newscast.blind());
    Newscast.Partner partner = dice.chance(0.2) ? Newscast.Partner.OLDEST : Newscast.Partner.RANDOM;
    settings = preset.viewSize(viewSize).partner(partner);
    hasNews = dice.chance(0.3);
    members = cluster.deploy(this::install);
  }

  private Member install(SimNode node) {
    Member member = new Member();
    if (hasNews) {
      act(node, member);
      News<Long> news =
          cluster.install(node, settings.news(Codec.longs(), () -> Optional.of(member.item)));
      news.onNews(item -> cluster.judge.requireNoted(node, "news", item.peer(), item.value()));
      member.sampler = news;
    } else {
      member.sampler = cluster.install(node, settings);
    }
    return member;
  }

  PeerSampler samplerOf(SimNode node) {
    return members.on(node).sampler;
  }

  @Override
  public void act(SimNode node) {
    act(node, members.on(node));
  }

  private void act(SimNode node, Member member) {
    cluster.judge.note("news", node.self(), ++member.item);
  }

  @Override
  public void checkSafety(SimNode node) {
    cluster.checkPeers(node, "view", samplerOf(node).view(), viewSize);
    if (cluster.now() > calmAt + Math.max(30, viewSize) + CYCLES_IN_TRANSIT) {
      cluster.requireAlive(node, "unexpired entries", samplerOf(node).view());
    }
  }

  @Override
  public void onCalm() {
    calmAt = cluster.now();
  }

  /** Islands meet when one probes a seed in the other, which a node does rarely. */
  @Override
  public int patience() {
    return 400;
  }

  @Override
  public void checkConverged() {
    for (SimNode node : cluster.live()) {
      List<Peer> view = samplerOf(node).view();
      requireReady(node, samplerOf(node));
      cluster.requireAlive(node, "view", view);
      int least = (Math.min(viewSize, cluster.size() - 1) + 1) / 2;
      require(view.size() >= least, "%s has a view of only %s", node, view);
      if (samplerOf(node) instanceof News<?> news) {
        require(news.items().size() == view.size(), "%s lacks some peers' news", node);
        for (News.Item<?> item : news.items()) {
          long latest = members.on(cluster.nodeOf(item.peer())).item;
          require(item.value().equals(latest), "%s has old news of %s", node, item.peer());
        }
      }
    }
    require(reachedFromTheFirst() == cluster.size(), "the views make islands");
  }

  private int reachedFromTheFirst() {
    List<SimNode> reached = new ArrayList<>(cluster.live().subList(0, 1));
    Set<SimNode> seen = new HashSet<>(reached);
    for (int i = 0; i < reached.size(); i++) {
      List<Peer> view = samplerOf(reached.get(i)).view();
      view.stream().map(cluster::nodeOf).filter(seen::add).forEach(reached::add);
    }
    return reached.size();
  }
}
