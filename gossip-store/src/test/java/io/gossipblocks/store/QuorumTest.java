package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Small clusters, cut-off nodes, and what a failed write says of itself. */
class QuorumTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aCutOffNodeNeverShrinksItsQuorumEvenAfterARestart(int index) {
    Cluster cluster = Cluster.of(3);
    cluster.put("k", "before");
    cluster.sim.network().partition(node -> node.index() == index);
    cluster.sim.runCycles(100);
    assertThat(cluster.failureOf(cluster.stores.on(index).put("k", "alone")))
        .isInstanceOf(GossipException.class);
    assertThat(cluster.failureOf(cluster.stores.on(index).get("k")))
        .isInstanceOf(GossipException.class);
    assertServesNothing(cluster, cluster.sim.node(index).restart());
    cluster.sim.await(cluster.stores.on(2).put("k", "majority"));

    cluster.sim.network().heal();
    cluster.settle();
    assertThat(cluster.sim.await(cluster.stores.on(index).get("k"))).contains("majority");
  }

  @Test
  void aNodeWhoseSeedIsDownDoesNotTakeItselfForTheCluster() {
    Cluster cluster = new Cluster(Simulator.builder().build(), Symphony::over, store -> store);
    SimNode node = cluster.sim.newNode().seeds(List.of(Address.of("10.9.9.9:1"))).start();
    assertServesNothing(cluster, node);
    assertThat(cluster.on(node).ready()).isNotDone();
  }

  @Test
  void quorumsOfOneLetASurvivorGoOnAlone() {
    Cluster cluster = Cluster.of(3, store -> store.writeQuorum(1).readQuorum(1));
    cluster.put("k", "v");
    cluster.sim.runCycles(1);
    cluster.sim.node(1).crash();
    cluster.sim.node(2).crash();
    cluster.sim.runCycles(60);
    assertThat(cluster.get("k")).contains("v");
    cluster.put("k", "w");
    assertThat(cluster.get("k")).contains("w");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4})
  void aClusterThatLeavesOneByOneEndsWithAllKeysOnTheLastNode(int last) {
    Cluster cluster = Cluster.of(5);
    List<String> keys = cluster.fill(300);
    for (SimNode node : cluster.sim.liveNodes()) {
      if (node.index() != last) {
        node.leave();
        assertThat(cluster.sim.runUntil(() -> !node.isAlive(), 9)).isTrue();
        cluster.sim.runCycles(2);
      }
    }
    cluster.assertAllReadable(keys);
    cluster.put("k", "alone");
  }

  @Test
  void nodesThatAllLeaveAtOnceDoNotWaitForEachOther() {
    Cluster cluster = Cluster.of(5);
    cluster.fill(100);
    cluster.sim.liveNodes().forEach(SimNode::leave);
    assertThat(cluster.sim.runUntil(() -> cluster.sim.liveNodes().isEmpty(), 5)).isTrue();
  }

  @Test
  void aWriteThatWasSentButNotAcknowledgedSaysThatItMayBeApplied() {
    Cluster cluster = Cluster.of(6, store -> store.deadline(Duration.ofMillis(500)));
    SimNode caller = cluster.stranger("k");
    cluster.sim.await(cluster.on(caller).put("k", "old"));
    cluster.sim.network().cut((from, to) -> to == caller);

    assertThat(cluster.failureOf(cluster.on(caller).put("k", "new")))
        .isInstanceOf(UncertainWriteException.class)
        .hasMessageContaining("may still be applied");
    cluster.sim.network().heal();
    assertThat(cluster.get("k")).contains("new");
  }

  @Test
  void aWriteInFlightWhenTheNodeStopsIsUncertainAndOneBehindItIsNot() {
    Cluster cluster = Cluster.of(3);
    SimNode caller = cluster.sim.node(1);
    CompletableFuture<Void> sent = cluster.on(caller).put("k", "sent");
    CompletableFuture<Void> queued = cluster.on(caller).put("k", "queued");
    cluster.sim.run(Duration.ofMillis(5));
    caller.crash();
    assertThat(cluster.failureOf(sent)).isInstanceOf(UncertainWriteException.class);
    assertThat(cluster.failureOf(queued)).isExactlyInstanceOf(GossipException.class);
  }

  private static void assertServesNothing(Cluster cluster, SimNode node) {
    assertThat(cluster.failureOf(cluster.on(node).put("k", "alone")))
        .isExactlyInstanceOf(GossipException.class)
        .hasMessageContaining("not applied");
    assertThat(cluster.failureOf(cluster.on(node).get("k"))).isInstanceOf(GossipException.class);
  }
}
