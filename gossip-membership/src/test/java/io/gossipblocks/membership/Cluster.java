package io.gossipblocks.membership;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Member;
import io.gossipblocks.api.MemberChange;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** Simulated nodes with a sampler and a member list, and what their listeners hear. */
final class Cluster {
  record Event(Duration at, int observer, MemberChange.Kind kind, int subject, Member member) {}

  final Simulator sim;
  final Deployment<PeerSampler> samplers;
  final Deployment<Members> lists;
  final List<Event> events = new ArrayList<>();

  Cluster(Simulator sim, BiFunction<SimNode, Membership, Membership> settings) {
    this(sim, Newscast.create(), settings);
  }

  Cluster(Simulator sim, Newscast sampler, BiFunction<SimNode, Membership, Membership> settings) {
    this.sim = sim;
    this.samplers = sim.deploy(node -> node.install(sampler));
    this.lists =
        sim.deploy(node -> node.install(settings.apply(node, Membership.over(samplers.on(node)))));
  }

  static Cluster settled(long seed, int size) {
    return settled(seed, size, (node, membership) -> membership);
  }

  /** Returns a cluster whose lists are whole, and whose events are kept from now on. */
  static Cluster settled(
      long seed, int size, BiFunction<SimNode, Membership, Membership> settings) {
    Cluster cluster =
        new Cluster(Simulator.builder().seed(seed).wireMode(size <= 100).build(), settings);
    cluster.sim.addNodes(size);
    cluster.awaitWhole(30);
    cluster.sim.runCycles(5);
    cluster.sim.deploy(
        node -> cluster.lists.on(node).onChange(change -> cluster.note(node, change)));
    return cluster;
  }

  private void note(SimNode node, MemberChange change) {
    int subject = sim.indexOf(change.member().peer());
    events.add(new Event(sim.elapsed(), node.index(), change.kind(), subject, change.member()));
  }

  Members on(int index) {
    return lists.on(index);
  }

  /** Returns whether every node lists exactly the live nodes. */
  boolean isWhole() {
    int size = sim.liveNodes().size();
    return lists.live().stream()
        .map(Members::all)
        .allMatch(
            all -> all.size() == size && all.stream().map(Member::peer).allMatch(sim::isAlive));
  }

  void awaitWhole(int cycles) {
    assertThat(sim.runUntil(this::isWhole, cycles)).as("whole within %d cycles", cycles).isTrue();
  }

  List<Event> events(MemberChange.Kind kind) {
    return events.stream().filter(event -> event.kind() == kind).toList();
  }

  List<MemberChange.Kind> story(int observer, int subject) {
    return events.stream()
        .filter(event -> event.observer() == observer && event.subject() == subject)
        .map(Event::kind)
        .toList();
  }

  /** Does something to a node, and returns how long it takes until all others have heard of it. */
  Duration timeUntilAllHear(SimNode subject, MemberChange.Kind kind, Runnable deed) {
    events.clear();
    Duration start = sim.elapsed();
    int others = sim.liveNodes().size() - 1;
    deed.run();
    sim.runUntil(() -> events(kind).size() >= others, 30);
    assertThat(events(kind)).hasSize(others).allMatch(event -> event.subject() == subject.index());
    return events(kind).get(others - 1).at().minus(start);
  }

  /** Makes nodes hear nothing for 20 cycles, then all for 20, and so on. */
  void runDeafByTurns(Predicate<SimNode> isDeaf, int cycles) {
    for (int cycle = 0; cycle < cycles; cycle += 20) {
      boolean isOn = cycle / 20 % 2 == 0;
      sim.network().heal().cut((from, to) -> isOn && isDeaf.test(to));
      sim.runCycles(20);
    }
    sim.network().heal();
  }
}
