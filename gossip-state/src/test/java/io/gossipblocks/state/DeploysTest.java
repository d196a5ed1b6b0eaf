package io.gossipblocks.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.PeerStates;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.sim.SimNode;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeploysTest {
  @Test
  void aJoinerIsNeitherReadyNorHealthyBeforeItHasASetOfManyMessages() {
    Cluster cluster = Cluster.settled(1, 2);
    IntStream.range(0, 3000).forEach(i -> cluster.set(0).add("x".repeat(200) + i));
    cluster.map(0).put("large", "v".repeat(32 * 1024));
    cluster.await(i -> cluster.set(i).size() + cluster.map(i).size(), 3001, 10);
    cluster.sim.network().loss(0.2);
    List<SimNode> joiners = cluster.sim.addNodes(4);
    cluster.timeUntil(
        () -> {
          for (SimNode node : joiners) {
            int i = node.index();
            if (node.health().isHealthy() || cluster.on(i).ready().isDone()) {
              assertThat(cluster.set(i).size() + cluster.map(i).size()).isEqualTo(3001);
            }
          }
          return cluster.allRead(i -> cluster.on(i).ready().isDone(), true);
        });
  }

  @Test
  void nodesThatAllNameEachOtherAsSeedsGetReady() {
    Cluster cluster = Cluster.settled(1, 0);
    List<Address> seeds = List.of(Address.of("127.9.0.1:1"), Address.of("127.9.0.2:1"));
    seeds.forEach(own -> cluster.sim.newNode().address(own).seeds(seeds).start());
    cluster.await(i -> cluster.on(i).ready().isDone(), true, 4);
    assertThat(cluster.count("state.starts-unanswered")).isZero();
  }

  @Test
  void theFirstNodeWithTheBlockSaysThatNobodyAnsweredAsItStartsAndLeaves() {
    Cluster cluster = Cluster.settled(1, 3);
    SimNode node = cluster.sim.node(2);
    SharedObjects only = node.install(SharedState.over(cluster.samplers.on(node)).name("new"));
    assertThat(cluster.timeUntil(() -> only.ready().isDone()).toSeconds()).isEqualTo(10);
    only.counter("hits").add(1);
    CompletableFuture<Void> gone = node.uninstall(only, Duration.ofSeconds(2));
    assertThat(cluster.timeUntil(gone::isDone)).isLessThan(Duration.ofMillis(1200));
    assertThat(node.counters())
        .containsEntry("new.starts-unanswered", 1L)
        .containsEntry("new.handovers-failed", 1L);
  }

  @Test
  void aRollingRestartOfTwoNodesLosesNothing() {
    Cluster cluster = Cluster.settled(1, 2);
    cluster.sim.network().loss(0.2);
    for (int turn = 0; turn < 20; turn++) {
      SimNode node =
          cluster.sim.liveNodes().stream()
              .min(Comparator.comparingInt(SimNode::index))
              .orElseThrow();
      cluster.unheard(() -> cluster.counter(node.index()).add(1));
      node.leave();
      cluster.timeUntil(() -> !node.isAlive());
      int next = cluster.sim.addNode().index();
      cluster.sim.await(cluster.on(next).ready());
      assertThat(cluster.counter(next).value()).isEqualTo(turn + 1);
    }
  }

  /** The first node has no seeds, so it is ready at once, before the second has found it again. */
  @ParameterizedTest
  @ValueSource(ints = {2, 5, 20, 70})
  void theLastHolderHandsOverToASeedThatHasJustComeBack(int cyclesDown) {
    for (int phase = 0; phase < 1000; phase += 250) {
      Cluster cluster = Cluster.settled(phase, 0);
      SimNode seed = cluster.sim.newNode().seeds().start();
      SimNode other = cluster.sim.newNode().seeds(seed).start();
      cluster.sim.runCycles(3);
      cluster.counter(0).add(7);
      seed.leave();
      cluster.sim.run(Duration.ofSeconds(cyclesDown).plusMillis(phase));
      int next = cluster.sim.newNode().address(seed.self().address()).seeds().start().index();
      cluster.sim.await(cluster.on(next).ready());
      other.leave();
      cluster.timeUntil(() -> !other.isAlive());
      assertThat(cluster.counter(next).value()).as("at %s ms", phase).isEqualTo(7);
    }
  }

  @Test
  void theOneThatStaysGetsTheUnheardWritesOfTwentyThatLeaveAtOnce() {
    Cluster cluster = Cluster.settled(1, 21);
    cluster.unheard(() -> cluster.read(i -> cluster.counter(i).add(1)));
    IntStream.range(0, 20).forEach(i -> cluster.sim.node(i).leave());
    assertThat(cluster.timeUntil(() -> cluster.sim.liveNodes().size() == 1))
        .isLessThan(Duration.ofSeconds(2));
    assertThat(cluster.counter(20).value()).isEqualTo(21);
  }

  @Test
  void theLastNodesLeaveTogetherWithoutWaitingForEachOther() {
    Cluster cluster = Cluster.settled(1, 4);
    SharedCounter hits = cluster.counter(0);
    hits.add(1);
    cluster.sim.runCycles(1);
    cluster.sim.liveNodes().forEach(SimNode::leave);
    assertThat(cluster.timeUntil(() -> cluster.sim.liveNodes().isEmpty()))
        .isLessThan(Duration.ofMillis(300));
    assertThatThrownBy(() -> hits.add(1))
        .hasFieldOrPropertyWithValue("reason", GossipException.Reason.CLOSED);
    assertThat(hits.value()).isEqualTo(1);
  }

  @Test
  void aRestartedOrReinstalledWriterAddsToItsEarlierSelfBeforeItHasCaughtUp() {
    Cluster cluster = Cluster.settled(1, 3);
    cluster.counter(2).add(1);
    cluster.set(2).add("first");
    cluster.sim.await(cluster.sim.node(2).uninstall(cluster.on(2)));
    cluster.states.reinstallOn(cluster.sim.node(2));
    cluster.counter(2).add(10);
    cluster.set(2).add("second");
    cluster.sim.runCycles(1);
    cluster.sim.node(2).restart();
    cluster.counter(2).add(100);
    cluster.await(i -> cluster.counter(i).value(), 111L, 5);
    cluster.await(i -> cluster.set(i).elements(), Set.of("first", "second"), 5);
  }

  @Test
  void aNodeOnANarrowLinkHoldsUpNobodyAndCatchesUp() {
    Cluster cluster = Cluster.settled(1, 3);
    cluster.sim.node(2).link().capacity(20_000, Duration.ofMillis(200));
    for (int step = 0; step < 500; step++) {
      cluster.map(0).put("k" + step % 100, "v".repeat(1000) + step);
      cluster.sim.run(Duration.ofMillis(10));
    }
    cluster.sim.runCycles(1);
    assertThat(cluster.map(1).entries()).isEqualTo(cluster.map(0).entries());
    assertThat(cluster.count("state.deltas-deferred")).isPositive();
    cluster.await(i -> cluster.map(i).entries().equals(cluster.map(0).entries()), true, 30);
    assertThat(cluster.count("channel.state.refused")).isZero();
  }

  @Test
  void pullsThatBeganAfterLongRoundTripsHoldRepairUpNoLongerThanTheDeadline() {
    Cluster cluster = Cluster.settled(1, 5);
    SimNode slow = cluster.sim.node(0);
    cluster.unheard(() -> cluster.counter(1).add(1));
    PeerStates states = slow.install(ProtocolContext::peerStates);
    for (int i = 0; i < 5; i++) {
      cluster.sim.liveNodes().forEach(peer -> states.recordRoundTrip(peer.self(), 2_000_000_000));
      cluster.sim.liveNodes().forEach(peer -> states.recordRoundTrip(peer.self(), 0));
    }
    cluster.sim.network().cut((from, to) -> from == slow);
    cluster.sim.runCycles(20);
    assertThat(cluster.counter(0).value()).isZero();

    cluster.sim.network().heal();

    cluster.await(index -> cluster.counter(index).value(), 1L, 10);
  }
}
