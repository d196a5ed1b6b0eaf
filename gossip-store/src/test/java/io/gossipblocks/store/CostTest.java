package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What operations, repair and changes of membership cost. */
class CostTest {
  private static final long SEED = Long.getLong("seed", 1);

  @Test
  void aRepeatedOperationTakesOneRoundTripAndNoLookup() {
    Cluster cluster = Cluster.of(40);
    cluster.sim.network().delay(Duration.ofMillis(20), Duration.ofMillis(20));
    KeyValueStore<String> store = cluster.on(cluster.stranger("k"));
    cluster.sim.await(store.put("k", "first"));
    cluster.sim.runCycles(1);
    long lookups = cluster.count("store.lookups");
    long messages = cluster.count("channel.store.sent");
    Duration start = cluster.sim.elapsed();

    cluster.sim.await(store.put("k", "second"));
    cluster.sim.await(store.get("k"));

    assertThat(cluster.sim.elapsed().minus(start).toMillis()).isBetween(80L, 85L);
    assertThat(cluster.count("store.lookups")).isEqualTo(lookups);
    assertThat(cluster.count("channel.store.sent") - messages).isEqualTo(2 * 3 + 2 * 2);
  }

  @Test
  void aHolderReadsOneCopyWithoutAMessage() {
    Cluster cluster = Cluster.of(5, store -> store.writeQuorum(3).readQuorum(1));
    cluster.put("k", "v");
    long messages = cluster.count("channel.store.sent");
    assertThat(cluster.sim.await(cluster.on(cluster.holders("k").get(2)).get("k"))).contains("v");
    assertThat(cluster.count("channel.store.sent")).isEqualTo(messages);
  }

  @Test
  void aJoinMovesOnlyTheKeysThatTheNewcomerMustHoldAndEachOnce() {
    Cluster cluster = Cluster.of(20, SEED, store -> store);
    List<String> keys = cluster.fill(3000);
    long fetched = cluster.count("store.keys-fetched");
    long dropped = cluster.count("store.keys-handed-over");
    SimNode newcomer = cluster.sim.addNode();
    cluster.sim.runCycles(40);

    long due = keys.stream().filter(key -> cluster.holders(key).contains(newcomer)).count();
    long moved = cluster.count("store.keys-fetched") - fetched;
    System.out.printf("seed %d: the newcomer must hold %d keys, and %d moved%n", SEED, due, moved);
    assertThat(moved).isEqualTo(due).isPositive();
    assertThat(cluster.count("store.keys-handed-over") - dropped).isEqualTo(due);
    cluster.awaitInPlace(keys);
  }

  @Test
  void keysWrittenToOneNodeStayReadableWhileItGrowsIntoACluster() {
    Cluster cluster = Cluster.of(1, SEED, store -> store);
    List<String> keys = cluster.fill(500);
    cluster.sim.addNodes(7);
    for (int i = 0; i < 8; i++) {
      cluster.assertAllReadable(keys);
    }
    cluster.settle();
    cluster.awaitInPlace(keys);
  }

  @Test
  void idleCopiesCostOneDigestACycle() {
    Cluster cluster = Cluster.of(12);
    cluster.fill(2000);
    long lookups = cluster.count("store.lookups");
    assertThat(syncBytesIn(cluster, 20)).isBetween(12 * 15 * 25L, 12 * 20 * 25L);
    assertThat(cluster.count("store.lookups")).isEqualTo(lookups);
  }

  @Test
  void repairCostsByTheDifferenceAndNotByTheData() {
    long amongFew = bytesToRepairTenKeys(200);
    long amongMany = bytesToRepairTenKeys(20_000);
    System.out.printf("ten keys: %d bytes among 200, %d among 20,000%n", amongFew, amongMany);
    // A key costs at most three cuts of 160 bytes, a listing of 32 and itself: 1,400 bytes, in each
    // of the four pulls to and from the stale node. To list all keys once would take 500,000.
    assertThat(amongMany).isLessThan(10 * 4 * 1400);
  }

  @Test
  void writesThatArriveDuringACommitShareTheNext() {
    Cluster cluster = Cluster.of(1, store -> store.storage(new TestStorage(true)));
    cluster.fill(1000);
    assertThat(cluster.count("store.commits")).isBetween(2L, 20L);
  }

  @Test
  void aReadRepairsTheStaleCopyThatItMeets() {
    Cluster cluster = Cluster.of(3);
    SimNode stale = cluster.sim.node(2);
    cluster.storage(stale).full = true;
    cluster.put("k", "v");
    cluster.sim.runCycles(1);
    cluster.storage(stale).full = false;
    assertThat(cluster.sim.await(cluster.on(stale).get("k"))).contains("v");
    assertThat(Cluster.count(stale, "store.read-repairs")).isEqualTo(1);
    assertThat(cluster.storage(stale).read("k")).isNotNull();
  }

  @Test
  void movingKeysOverANarrowLinkDoesNotStarveGossip() {
    Simulator sim = Simulator.builder().seed(SEED).bandwidth(50_000).build();
    Cluster cluster = new Cluster(sim, Symphony::over, store -> store).grow(2);
    List<String> keys = IntStream.range(0, 1500).mapToObj(i -> "key" + i).toList();
    keys.forEach(key -> cluster.put(key, "x".repeat(1000)));
    SimNode newcomer = sim.addNode();
    CompletableFuture<Void> ready = cluster.on(newcomer).ready();
    sim.runCycles(10);
    assertThat(ready).isNotDone();
    while (!ready.isDone()) {
      assertThat(cluster.isRingWhole()).isTrue();
      assertThat(cluster.get("key7")).isPresent();
      assertThat(sim.elapsed()).isLessThan(Duration.ofMinutes(10));
      sim.runCycles(1);
    }
    cluster.awaitInPlace(keys);
  }

  private static long bytesToRepairTenKeys(int keys) {
    Cluster cluster = Cluster.of(3, SEED, store -> store);
    List<String> changed = cluster.fill(keys).subList(0, 10);
    TestStorage storage = cluster.storage(cluster.sim.node(2));
    storage.full = true;
    changed.stream()
        .map(key -> cluster.any().put(key, "changed"))
        .toList()
        .forEach(cluster.sim::await);
    cluster.sim.run(Duration.ofMillis(100));
    storage.full = false;
    long bytes = syncBytesIn(cluster, 12);
    assertThat(changed).allMatch(key -> cluster.isInPlace(key, 3));
    return bytes;
  }

  private static long syncBytesIn(Cluster cluster, int cycles) {
    long before = cluster.count("channel.store/sync.sent-bytes");
    cluster.sim.runCycles(cycles);
    return cluster.count("channel.store/sync.sent-bytes") - before;
  }
}
