package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.sim.SimNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What has gone wrong for the users of other stores. */
class FieldFailuresTest {
  private static final Duration RETENTION = Duration.ofSeconds(100);

  @Test
  void aReplicaThatMissedAWriteReturnsAndTheNewerValueWinsEverywhere() {
    Cluster cluster = Cluster.of(6);
    cluster.put("k", "old");
    SimNode away = crashHolder(cluster);
    cluster.put("k", "new");
    cluster.sim.runCycles(60);
    away.restartElsewhere();

    cluster.awaitInPlace(List.of("k"));
    assertEveryNodeReads(cluster, Optional.of("new"));
  }

  @Test
  void aReplicaThatMissedADeleteReturnsAndTheKeyStaysDeleted() {
    Cluster cluster = Cluster.of(6);
    cluster.put("k", "old");
    SimNode away = crashHolder(cluster);
    cluster.sim.await(cluster.any().delete("k"));
    cluster.sim.runCycles(300);
    away.restart();

    cluster.awaitInPlace(List.of("k"));
    assertEveryNodeReads(cluster, Optional.empty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"crashed", "cut off", "paused", "crashed with a fellow"})
  void theKeyStaysDeletedEvenAfterTheTombstoneIsGone(String how) {
    Cluster cluster = Cluster.of(6, store -> store.purgeTombstonesAfter(RETENTION));
    List<String> others = cluster.fill(100);
    cluster.put("k", "old");
    cluster.sim.runCycles(1);
    SimNode away = cluster.holders("k").get(0);
    List<SimNode> crashed = new ArrayList<>();
    switch (how) {
      case "cut off" -> cluster.sim.network().partition(node -> node == away);
      case "paused" -> away.pause(Duration.ofSeconds(200));
      default -> crashed.addAll(cluster.holders("k", how.equals("crashed") ? 1 : 2));
    }
    crashed.forEach(SimNode::crash);
    cluster.sim.runCycles(40);
    cluster.sim.await(cluster.on(cluster.stranger("k")).delete("k"));
    cluster.sim.runCycles(150);
    assertThat(cluster.nodesWithCopyOf("k")).isSubsetOf(away);

    cluster.sim.network().heal();
    crashed.forEach(SimNode::restart);
    cluster.sim.runCycles(20);
    cluster.settle();
    cluster.awaitInPlace(others);
    assertThat(cluster.nodesWithCopyOf("k")).isEmpty();
    assertEveryNodeReads(cluster, Optional.empty());
    cluster.assertAllReadable(others);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWholeClusterThatWasAwayLongerThanTombstonesAreKeptDiscardsNothing(boolean paused) {
    Cluster cluster = Cluster.of(5, store -> store.purgeTombstonesAfter(RETENTION));
    List<String> keys = cluster.fill(100);
    cluster.sim.runCycles(150);
    List<SimNode> nodes = cluster.sim.liveNodes();
    nodes.forEach(paused ? node -> node.pause(Duration.ofSeconds(1000)) : SimNode::crash);
    cluster.sim.runCycles(1000);
    for (SimNode node : paused ? List.<SimNode>of() : nodes) {
      node.restart();
      cluster.sim.runCycles(15);
    }
    cluster.settle();
    cluster.awaitInPlace(keys);
    cluster.assertAllReadable(keys);
    assertThat(cluster.count("store.keys-discarded")).isZero();
  }

  @Test
  void aClockADayAheadDoesNotShadowLaterWritesNorInfectOtherClocks() {
    Cluster cluster = Cluster.of(6);
    SimNode fast = cluster.holders("k").get(0);
    fast.shiftClock(Duration.ofDays(1));
    cluster.sim.await(cluster.on(fast).put("k", "from the future"));
    SimNode sane = cluster.stranger("k");
    cluster.sim.await(cluster.on(sane).put("k", "later"));
    assertEveryNodeReads(cluster, Optional.of("later"));

    cluster.sim.await(cluster.on(fast).put("k", "from the future again"));
    cluster.sim.await(cluster.on(sane).delete("k"));
    assertEveryNodeReads(cluster, Optional.empty());

    cluster.sim.await(cluster.on(sane).put("other", "v"));
    long restamps = cluster.count("store.restamps");
    cluster.sim.await(cluster.on(cluster.sim.addNode()).put("other", "w"));
    assertThat(cluster.count("store.restamps")).isEqualTo(restamps);
  }

  @Test
  void afterAClockJumpsBackTheNodesLaterWritesStillWinAlsoInItsNextLife() {
    Cluster cluster = Cluster.of(4);
    SimNode node = cluster.sim.node(2);
    cluster.sim.await(cluster.on(node).put("k", "first"));
    node.shiftClock(Duration.ofDays(-1));
    cluster.sim.await(cluster.on(node).put("k", "second"));
    assertEveryNodeReads(cluster, Optional.of("second"));

    node.shiftClock(Duration.ofDays(-100 * 365));
    SimNode next = node.restart();
    cluster.settle();
    cluster.sim.await(cluster.on(next).put("k", "third"));
    assertEveryNodeReads(cluster, Optional.of("third"));
  }

  @Test
  void fullDisksGiveAnErrorAndNoAcknowledgementAndReadsGoOn() {
    Cluster cluster = Cluster.of(3);
    cluster.put("kept", "v");
    cluster.sim.runCycles(1);
    cluster.storage(cluster.sim.node(0)).full = true;
    cluster.put("k", "on two disks");
    cluster.storage(cluster.sim.node(1)).full = true;

    assertThat(cluster.failureOf(cluster.any().put("k", "on one disk")))
        .isInstanceOfSatisfying(
            UncertainWriteException.class,
            e -> assertThat(e.reason()).isEqualTo(GossipException.Reason.FAILED))
        .hasMessageContaining("the storage has failed on 2");
    assertThat(cluster.get("kept")).contains("v");

    cluster.sim.liveNodes().forEach(node -> cluster.storage(node).full = false);
    cluster.put("k", "on all");
    cluster.awaitInPlace(List.of("k"));
  }

  @Test
  void allNodesRestartElsewhereWithTheirStorageAndEveryKeyIsThere() {
    Cluster cluster = Cluster.of(5);
    List<String> keys = cluster.fill(200);
    List<SimNode> nodes = cluster.sim.liveNodes();
    nodes.forEach(SimNode::crash);
    nodes.forEach(SimNode::restartElsewhere);
    cluster.settle();
    cluster.assertAllReadable(keys);
    cluster.awaitInPlace(keys);
  }

  @Test
  void aNodeThatRestartsEmptyAnswersNoReadUntilItHasItsKeysBack() {
    Cluster cluster = Cluster.of(5, store -> store.writeQuorum(3).readQuorum(1));
    List<String> keys = cluster.fill(1000);
    SimNode node = cluster.sim.node(3);
    node.crash();
    cluster.wipe(node);
    node.restart();
    for (int i = 0; i < 6; i++) {
      cluster.assertAllReadable(keys);
    }
    cluster.awaitInPlace(keys);
  }

  @Test
  void bothSidesOfALongPartitionTakeWritesAndTheLaterOneWinsWhenItHeals() {
    Cluster cluster = Cluster.of(8);
    List<String> keys = cluster.fill(200);
    cluster.sim.network().partition(node -> node.index() % 2 == 0);
    cluster.sim.runCycles(100);
    cluster.sim.await(cluster.stores.on(0).put("k", "earlier"));
    cluster.sim.await(cluster.stores.on(1).put("k", "later"));
    assertThat(cluster.sim.await(cluster.stores.on(2).get("k"))).contains("earlier");

    cluster.sim.network().heal();
    cluster.settle();
    cluster.awaitInPlace(keys);
    cluster.awaitInPlace(List.of("k"));
    cluster.assertAllReadable(keys);
    assertEveryNodeReads(cluster, Optional.of("later"));
  }

  private static SimNode crashHolder(Cluster cluster) {
    cluster.sim.runCycles(1);
    SimNode holder = cluster.holders("k").get(0);
    holder.crash();
    return holder;
  }

  private static void assertEveryNodeReads(Cluster cluster, Optional<String> expected) {
    for (KeyValueStore<String> store : cluster.stores.live()) {
      assertThat(cluster.sim.await(store.get("k"))).isEqualTo(expected);
    }
  }
}
