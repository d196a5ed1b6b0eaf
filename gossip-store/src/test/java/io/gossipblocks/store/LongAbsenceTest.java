package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.store.HistoryChecker.Promised;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes that were down or suspended while tombstones were purged and values expired. */
class LongAbsenceTest {
  private static final long SEED = Long.getLong("seed", 1);
  private static final Duration RETENTION = Duration.ofSeconds(100);

  @Test
  void holdersThatReturnWithinTheRetentionLoseNothing() {
    Cluster cluster = purging();
    History history = new History(cluster);
    List<String> keys = history.fill(200);

    crashFor(cluster, cluster.holders("key0"), 70);
    history.readSettled(keys, Promised.KEEPS_LAST_COPY);

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    assertThat(cluster.count("store.keys-discarded") + cluster.count("store.keys-set-aside"))
        .isZero();
  }

  @Test
  void afterALongerAbsenceTheLastCopiesAreSetAsideUntilAnOperatorRestoresThem() {
    Cluster cluster = purging();
    List<String> keys = cluster.fill(200);
    List<SimNode> holders = cluster.holders("key0");
    long last = keys.stream().filter(key -> cluster.holders(key).equals(holders)).count();

    crashFor(cluster, holders, 250);
    assertThat(cluster.failureOf(cluster.any().get("key0"))).hasMessageContaining("set it aside");
    SimNode node = cluster.holders("key0").get(0).restart();
    cluster.settle();
    assertThat(cluster.on(node).keysSetAside()).isEqualTo(last);
    assertThat(node.health().detail()).contains("restoreSetAside");

    assertThat(cluster.sim.await(cluster.on(node).restoreSetAside())).isEqualTo(last);
    cluster.awaitInPlace(keys);
    cluster.sim.runCycles(2);
    cluster.assertAllReadable(keys);
    assertThat(cluster.stores.live()).allMatch(store -> store.keysSetAside() == 0);
    assertThat(node.health().detail()).doesNotContain("aside");
  }

  @Test
  void whatIsSetAsideCanBeDiscardedAndNeverBeatsALaterWrite() {
    Cluster cluster = purging();
    cluster.put("k", "old");
    crashFor(cluster, cluster.holders("k"), 250);
    List<SimNode> holders = cluster.holders("k");

    assertThat(cluster.sim.await(cluster.on(holders.get(0)).discardSetAside())).isEqualTo(1);
    assertThat(cluster.get("k")).isEmpty();
    cluster.put("k", "new");
    cluster.sim.await(cluster.on(holders.get(1)).restoreSetAside());
    cluster.sim.runCycles(20);
    assertThat(cluster.get("k")).contains("new");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aKeyThatWasDeletedDuringAnAbsenceIsDiscardedAndNotSetAside(boolean suspended) {
    Cluster cluster = purging();
    History history = new History(cluster);
    List<String> keys = history.fill(100);
    cluster.sim.runCycles(30);
    SimNode away = cluster.holders("key0").get(0);
    SimNode other = cluster.stranger("key0");
    Runnable goes = suspended ? () -> away.suspend(Duration.ofSeconds(200)) : away::crash;

    goes.run();
    cluster.sim.runCycles(30);
    history.delete(other, "key0");
    cluster.sim.runCycles(170);
    SimNode back = suspended ? away : away.restart();
    for (int i = 0; i < 50; i++) {
      history.get(back, "key0");
      cluster.sim.run(Duration.ofMillis(100));
    }
    cluster.settle();
    history.readSettled(keys);

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    assertThat(cluster.nodesWithCopyOf("key0")).isEmpty();
    assertThat(cluster.count("store.keys-set-aside")).isZero();
    assertThat(cluster.count("store.keys-discarded")).isEqualTo(1);
  }

  /** The holders' history runs on from the heir's, but no holder has ever seen its copy. */
  @Test
  void anHeirsOwnCopyIsSetAsideAndNotTakenForDeleted() {
    Cluster cluster = purging();
    cluster.put("model", "last copy");
    cluster.sim.runCycles(30);
    byte[] record = cluster.storage(cluster.holders("model").get(0)).read("model");
    SimNode leaver = cluster.holders("k").get(0);
    SimNode heir = cluster.stranger("k");
    leaver.crash();
    heir.crash();
    // The notes, with the histories, are under the empty key.
    cluster.storage(heir).overwrite("", cluster.storage(leaver).read(""));
    cluster.storage(heir).overwrite("k", record);

    cluster.sim.runCycles(200);
    KeyValueStore<String> back = cluster.on(heir.restart());
    cluster.settle();

    assertThat(cluster.count("store.keys-discarded")).isZero();
    assertThat(cluster.sim.await(back.restoreSetAside())).isOne();
    cluster.awaitInPlace(List.of("k"));
    assertThat(cluster.get("k")).contains("last copy");
  }

  @Test
  void aNodeWhoseDiskWasFullForLongerThanTombstonesAreKeptRevivesNothing() {
    Cluster cluster = purging();
    cluster.put("k", "old");
    cluster.sim.runCycles(20);
    TestStorage disk = cluster.storage(cluster.holders("k").get(0));

    disk.full = true;
    cluster.sim.await(cluster.any().delete("k"));
    cluster.sim.runCycles(200);
    disk.full = false;
    cluster.sim.runCycles(30);

    assertThat(cluster.nodesWithCopyOf("k")).isEmpty();
    assertThat(cluster.get("k")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void lifetimesRunOnWhileHoldersAreSuspended(int sleepers) {
    Cluster cluster = Cluster.of(5, SEED, store -> store);
    History history = new History(cluster);
    List<SimNode> asleep = cluster.holders("brief", sleepers);
    history.put(asleep.get(0), "brief", Duration.ofSeconds(30));
    history.put(asleep.get(0), "long", Duration.ofSeconds(100));
    cluster.sim.runCycles(2);

    asleep.forEach(node -> node.suspend(Duration.ofSeconds(60)));
    cluster.sim.runCycles(60);
    for (int cycle = 0; cycle < 60; cycle++) {
      if (cycle == 5) {
        history.expectAvailability();
      }
      cluster
          .sim
          .liveNodes()
          .forEach(node -> List.of("brief", "long").forEach(key -> history.get(node, key)));
      cluster.sim.runCycles(1);
    }
    cluster.sim.runCycles(11);

    assertThat(HistoryChecker.check(history.calls)).isEmpty();

    assertThat(cluster.count("store.suspensions")).isEqualTo(sleepers);
  }

  private static Cluster purging() {
    Cluster cluster = Cluster.of(7, SEED, store -> store.purgeTombstonesAfter(RETENTION));
    cluster.sim.runCycles(110);
    return cluster;
  }

  private static void crashFor(Cluster cluster, List<SimNode> nodes, int cycles) {
    cluster.sim.runCycles(20);
    nodes.forEach(SimNode::crash);
    cluster.sim.runCycles(cycles);
    nodes.forEach(SimNode::restart);
    cluster.settle();
  }

  /** The clock jumps during the lookup, so nothing is sent until the neighbours have answered. */
  @Test
  void aWriteThatHasFailedAsNotAppliedIsNotSentLater() {
    Cluster cluster = Cluster.of(30, SEED, store -> store.deadline(Duration.ofSeconds(1)));
    SimNode node =
        cluster.sim.liveNodes().stream()
            .filter(any -> cluster.routers.on(any).lookupLocally(Key.of("key"), 3).isEmpty())
            .reduce((first, later) -> later)
            .orElseThrow();
    CompletableFuture<Void> put = cluster.on(node).put("key", "value");
    cluster.sim.run(Duration.ofMillis(1));
    node.shiftClock(Duration.ofMinutes(1));
    List<Peer> neighbours = cluster.routers.on(node).shortLinks();
    cluster.sim.network().cut((from, to) -> to == node && neighbours.contains(from.self()));

    assertThat(cluster.failureOf(put)).hasMessageContaining("was not applied");
    cluster.sim.network().heal();
    cluster.sim.runCycles(20);

    assertThat(cluster.nodesWithCopyOf("key")).isEmpty();
  }
}
