package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class GroupTest {
  private Simulator sim;
  private Deployment<PeerSampler> peers;

  private void start(int size) {
    sim = Simulator.builder().wireMode(size < 200).build();
    sim.addNodes(size);
    peers = sim.deploy(node -> node.install(Newscast.create()));
  }

  private PeerSampler join(int index, String name) {
    return sim.node(index).install(Group.over(peers.on(index), name));
  }

  private List<Integer> indexes(PeerSampler group) {
    return group.view().stream().map(sim::indexOf).sorted().toList();
  }

  @Test
  void aNodeIsInSeveralGroupsAndInOneWithinAnother() {
    start(24);
    Deployment<PeerSampler> zones = sim.deploy(node -> join(node.index(), "z" + node.index() % 3));
    Deployment<PeerSampler> roles = sim.deploy(node -> join(node.index(), "r" + node.index() % 2));
    Deployment<PeerSampler> both =
        sim.deploy(node -> node.install(Group.over(zones.on(node), "r" + node.index() % 2)));
    sim.runCycles(15);

    assertThat(indexes(zones.on(0))).containsExactly(3, 6, 9, 12, 15, 18, 21);
    assertThat(indexes(roles.on(0))).hasSize(11).allMatch(index -> index % 2 == 0);
    assertThat(indexes(both.on(0))).containsExactly(6, 12, 18);
    assertThatThrownBy(() -> join(0, "z0")).hasMessageContaining("taken");
  }

  @Test
  void aFewFindEachOtherAmongNodesThatAreInNoGroup() {
    start(1500);
    sim.runCycles(10);
    List<PeerSampler> few = List.of(join(7, "few"), join(700, "few"), join(1400, "few"));

    assertThat(sim.runUntil(() -> few.stream().allMatch(g -> g.view().size() == 2), 15)).isTrue();
  }

  @Test
  void aGroupOfOneIsReadyAfterAShortSearchAndStillFindsALateComer() {
    start(20);
    PeerSampler first = join(3, "late");
    assertThat(sim.runUntil(() -> first.ready().isDone(), 10)).isTrue();
    sim.runCycles(200);
    PeerSampler second = join(4, "late");
    sim.await(second.ready());

    assertThat(indexes(second)).containsExactly(3);
  }

  @Test
  void islandsThatNeverKnewOfEachOtherMerge() {
    start(100);
    sim.runCycles(10);
    sim.network().partition(node -> node.index() < 50);
    Deployment<PeerSampler> groups =
        sim.deploy(node -> join(node.index(), "g" + node.index() % 10));
    sim.runCycles(150);
    assertThat(groups.on(0).view()).hasSize(4);
    sim.network().heal();

    assertThat(sim.runUntil(() -> groups.live().stream().allMatch(g -> g.view().size() == 9), 30))
        .isTrue();
  }

  @Test
  void aNodeThatMovesHearsOnlyItsNewGroupThoughTheOldOneStillSendsToIt() {
    start(12);
    Deployment<PeerSampler> groups = sim.deploy(node -> join(node.index(), "g" + node.index() % 2));
    Deployment<Topic<String>> topics = sim.deploy(node -> topic(node, groups.on(node)));
    sim.runCycles(10);

    sim.network().cut((from, to) -> from.index() == 0);
    sim.await(sim.node(0).uninstall(groups.on(0)));
    sim.runCycles(1);
    sim.network().heal();
    PeerSampler moved = join(0, "g1");
    List<String> heard = new ArrayList<>();
    topic(sim.node(0), moved).onMessage(message -> heard.add(message.payload()));
    assertThat(indexes(groups.on(2))).contains(0);
    topics.on(2).publish("old");
    sim.await(moved.ready());
    topics.on(1).publish("new");
    sim.runCycles(10);

    assertThat(heard).containsExactly("new");
    assertThat(indexes(moved)).containsExactly(1, 3, 5, 7, 9, 11);
  }

  private static Topic<String> topic(SimNode node, PeerSampler group) {
    return node.install(Broadcast.over(group)).topic("news", Codec.utf8());
  }
}
