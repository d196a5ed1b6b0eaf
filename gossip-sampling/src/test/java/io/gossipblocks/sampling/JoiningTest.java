package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class JoiningTest {
  private static final String PRESETS = "io.gossipblocks.sampling.Cluster#presets";

  @Test
  void aNodeJoinsInOneRoundTripAndOneWithoutSeedsIsReadyAlone() {
    Cluster cluster = new Cluster(Newscast.create(), 2);
    cluster.sim.await(cluster.peers.on(cluster.sim.addNode()).ready());
    assertThat(cluster.peers.on(0).sample()).isEmpty();

    cluster.sim.await(cluster.peers.on(cluster.sim.addNode()).ready());

    assertThat(cluster.sim.elapsed()).isLessThanOrEqualTo(Duration.ofMillis(100));
    assertThat(cluster.peers.on(1).view()).containsExactly(cluster.sim.node(0).self());
  }

  @Test
  void aNodeWhoseSeedIsDownStartsAloneAndJoinsWhenItAppears() {
    Cluster cluster = new Cluster(Newscast.create(), 2);
    Address seedAddress = Address.of("seed");
    SimNode early = cluster.sim.newNode().seeds(List.of(seedAddress)).start();
    CompletableFuture<Void> ready = cluster.peers.on(early).ready();
    cluster.sim.runCycles(500);
    assertThat(ready).isNotDone();
    assertThat(cluster.view(early)).isEmpty();

    SimNode seed = cluster.sim.newNode().seeds().address(seedAddress).start();
    cluster.sim.runCycles(2);

    assertThat(ready).isCompleted();
    assertThat(cluster.view(early)).containsExactly(seed.self());
  }

  @ParameterizedTest
  @MethodSource(PRESETS)
  void fiveHundredJoinThroughOneSeedInTheSameInstantAndFormOneCluster(Newscast sampler) {
    Cluster cluster = new Cluster(sampler, 500);
    cluster.sim.network().delay(Duration.ZERO);
    SimNode seed = cluster.sim.addNode();
    for (int i = 0; i < 500; i++) {
      cluster.sim.newNode().seeds(seed).start();
    }

    cluster.sim.runCycles(20);

    assertThat(cluster.isWhole()).isTrue();
    assertThat(cluster.figures().pathLength()).isLessThan(2.5);
  }

  @Test
  void aSeedThatEverybodyProbesDoesNotCrowdTheViews() {
    Cluster cluster = new Cluster(Newscast.swapper(), 1000);
    SimNode seed = cluster.sim.addNode();
    for (int i = 0; i < 1000; i++) {
      cluster.sim.newNode().seeds(seed).start();
    }

    cluster.sim.runCycles(60);

    assertThat(cluster.viewsHolding(seed.self()::equals)).isLessThan(2 * 30);
  }

  @Test
  void aNewNodeAtADeadNodesAddressIsANewPeer() {
    Cluster cluster = Cluster.settled(Newscast.create(), 6);
    Peer dead = cluster.sim.node(3).self();
    cluster.sim.node(3).crash();

    SimNode heir = cluster.sim.newNode().address(dead.address()).start();
    cluster.sim.runCycles(40);

    assertThat(cluster.viewsHoldingTheDead()).isZero();
    assertThat(cluster.viewsHolding(heir.self()::equals)).isEqualTo(5);
    assertThat(cluster.total("sampling.lost-peers")).isPositive();
  }

  @ParameterizedTest
  @MethodSource(PRESETS)
  void peersFollowAnIdToItsNewAddressAndNeverGoBack(Newscast sampler) {
    Cluster cluster = Cluster.settled(sampler, 60);
    cluster.sim.network().delay(Duration.ofMillis(400)).duplication(0.2);
    Peer moved = cluster.sim.node(7).restartElsewhere().self();
    List<List<Peer>> histories = new ArrayList<>();
    for (var peers : cluster.peers.live()) {
      List<Peer> history = new ArrayList<>();
      histories.add(history);
      peers.onViewChange(
          view -> view.stream().filter(peer -> peer.id() == moved.id()).forEach(history::add));
    }

    cluster.sim.runCycles(45);

    assertThat(histories).filteredOn(history -> history.contains(moved)).hasSizeGreaterThan(50);
    for (List<Peer> history : histories) {
      assertThat(history.stream().map(Peer::incarnation).toList()).isSorted();
    }
    assertThat(cluster.viewsHoldingTheDead()).isZero();
  }

  @ParameterizedTest
  @MethodSource(PRESETS)
  void aPartitionAHundredTimesLongerThanTheExpiryHealsByItself(Newscast sampler) {
    Cluster cluster = Cluster.settled(sampler.viewSize(8).expiry(10), 20);

    split(cluster, 1000);

    assertThat(cluster.sim.runUntil(cluster::isWhole, 60)).isTrue();
  }

  @Test
  void lostPeersHealAPartitionAfterTheSeedHasDiedEvenUnderLoss() {
    Cluster cluster = new Cluster(Newscast.create(), 200);
    SimNode seed = cluster.sim.addNode();
    for (int i = 0; i < 80; i++) {
      cluster.sim.newNode().seeds(seed).start();
    }
    cluster.sim.runCycles(20);
    seed.crash();
    cluster.sim.network().loss(0.2);

    split(cluster, 300);

    assertThat(cluster.sim.runUntil(cluster::isWhole, 60)).isTrue();
  }

  @Test
  void theLastFewFindEachOtherAfterNearlyAllHaveCrashed() {
    Cluster cluster = Cluster.settled(Newscast.create(), 200);
    Simulator sim = cluster.sim;

    sim.liveNodes().stream().skip(4).forEach(SimNode::crash);
    sim.runCycles(45);

    assertThat(cluster.peers.live()).allSatisfy(peers -> assertThat(peers.view()).hasSize(3));
    assertThat(cluster.viewsHoldingTheDead()).isZero();
  }

  private static void split(Cluster cluster, int cycles) {
    cluster.sim.network().partition(node -> node.index() % 2 == 0);
    cluster.sim.runCycles(cycles);
    assertThat(cluster.isWhole()).isFalse();
    cluster.sim.network().heal();
  }
}
