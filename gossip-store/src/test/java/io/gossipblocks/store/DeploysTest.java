package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Health.Status;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.HistoryChecker.Promised;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Graceful leaves, and starts that are paced by health. */
class DeploysTest {
  private static final long SEED = Long.getLong("seed", 1);

  @ParameterizedTest
  @CsvSource({
    "30, 3, 1, 0",
    "40, 1, 1, 0",
    "12, 2, 8, 0",
    "20, 3, 1, 0.05",
    "6, 1, 1, 0",
    "4, 1, 1, 0",
    "10, 1, 1, 0"
  })
  void theNodesThatStayGetEveryKeyWhenAllOthersLeaveAtOnce(
      int nodes, int staying, int positions, double loss) {
    Cluster cluster =
        Cluster.inMemory(SEED, positions, store -> store.waitForHolders(Duration.ofHours(1)))
            .grow(nodes);
    History history = new History(cluster);
    List<String> keys = history.fill(600);
    List<SimNode> leavers = cluster.sim.liveNodes().subList(0, nodes - staying);
    List<KeyValueStore<String>> stores = leavers.stream().map(cluster::on).toList();

    cluster.sim.network().loss(loss);
    leavers.forEach(SimNode::leave);
    cluster.sim.runCycles(30);
    cluster.sim.network().loss(0);
    history.readSettled(keys, Promised.HANDED_OVER);

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    assertThat(stores).allMatch(store -> store.keysNotHandedOver() == 0);
    IntStream.range(0, 30).forEach(i -> assertThat(cluster.get("never" + i)).isEmpty());
    cluster.put("k", "afterwards");
  }

  @Test
  void aLeaverSeeksHeirsUntilItsGraceEnds() {
    Cluster cluster = Cluster.inMemory(SEED, 1, store -> store.copies(1)).grow(4);
    List<String> keys = cluster.fill(200);
    SimNode leaver = cluster.holders("key0").get(0);
    cluster.sim.network().partition(node -> node == leaver);

    leaver.leave();
    cluster.sim.runCycles(7);
    assertThat(leaver.isAlive()).isTrue();
    cluster.sim.network().heal();
    cluster.sim.runCycles(20);

    cluster.assertAllReadable(keys);
  }

  @Test
  void aLeaverThatFindsNoHeirSaysHowManyKeysItHas() {
    Cluster cluster = Cluster.of(3);
    cluster.fill(200);
    SimNode leaver = cluster.sim.node(1);
    KeyValueStore<String> store = cluster.on(leaver);
    cluster.sim.network().partition(node -> node == leaver);

    leaver.leave();
    cluster.sim.runCycles(11);

    assertThat(leaver.isAlive()).isFalse();
    assertThat(store.keysNotHandedOver()).isEqualTo(200);
    assertThat(Cluster.count(leaver, "store.keys-not-handed-over")).isEqualTo(200);
  }

  @Test
  void aStoreThatIsUninstalledHandsOverAndCanBeInstalledAgain() {
    Cluster cluster = Cluster.inMemory(SEED, 1, store -> store.copies(1)).grow(4);
    List<String> keys = cluster.fill(200);
    SimNode node = cluster.holders("key0").get(0);

    cluster.sim.await(node.uninstall(cluster.on(node)));
    KeyValueStore<String> again =
        node.install(ReplicatedStore.over(cluster.routers.on(node)).copies(1))
            .withCodec(Codec.utf8());

    keys.forEach(key -> assertThat(cluster.sim.await(again.get(key))).contains(key));
  }

  @Test
  void aStoreThatIsInstalledAgainCountsTowardsTheQuorumAgain() {
    Cluster cluster = Cluster.inMemory(SEED, 1, store -> store).grow(2);
    SimNode node = cluster.sim.node(1);
    cluster.sim.await(node.uninstall(cluster.on(node)));
    KeyValueStore<byte[]> again = node.install(ReplicatedStore.over(cluster.routers.on(node)));
    assertThat(node.health().status()).isEqualTo(Status.JOINING);
    cluster.sim.await(again.ready());

    node.crash();
    cluster.sim.runCycles(30);

    assertThat(cluster.failureOf(cluster.stores.on(0).put("k", "alone")))
        .hasMessageContaining("the quorum is 2");
  }

  @Test
  void aNewNodeIsHealthyOnlyOnceItHasItsKeys() {
    Cluster cluster = Cluster.of(3);
    cluster.fill(3000);
    cluster.sim.network().delay(Duration.ofMillis(100));

    SimNode pod = cluster.sim.addNode();
    cluster.sim.runCycles(4);
    assertThat(pod.health().status()).isEqualTo(Status.JOINING);
    assertThat(pod.health().detail()).contains("is fetching its keys");
    assertThat(cluster.sim.runUntil(() -> pod.health().isHealthy(), 100)).isTrue();

    assertThat(IntStream.range(0, 3000).mapToObj(i -> "key" + i))
        .filteredOn(key -> cluster.holders(key).contains(pod))
        .isNotEmpty()
        .allMatch(key -> cluster.storage(pod).read(key) != null);
    cluster.sim.node(0).crash();
    assertThat(cluster.sim.runUntil(() -> !pod.health().isHealthy(), 30)).isFalse();
  }

  /** As in a StatefulSet whose pods start in order: the service names only those that exist. */
  @Test
  void aColdStartThatWaitsForEachNodesHealthEndsWithAndWithoutData() {
    Cluster cluster =
        new Cluster(Simulator.builder().seed(SEED).build(), Symphony::over, store -> store);
    List<Address> service = new ArrayList<>();
    for (int i = 1; i <= 5; i++) {
      service.add(Address.of("10.0.0." + i + ":1"));
      SimNode pod =
          cluster.sim.newNode().address(service.get(i - 1)).seeds(List.copyOf(service)).start();
      assertThat(cluster.sim.runUntil(() -> pod.health().isHealthy(), 5)).isTrue();
    }
    cluster.settle();
    List<String> keys = cluster.fill(200);

    List<SimNode> pods = cluster.sim.liveNodes();
    pods.forEach(SimNode::crash);
    for (SimNode old : pods) {
      SimNode pod = old.restart();
      assertThat(cluster.sim.runUntil(() -> pod.health().isHealthy(), 15)).as("%s", pod).isTrue();
    }
    cluster.settle();
    cluster.assertAllReadable(keys);
  }

  @Test
  void theFirstNodeWithAStoreAmongOthersWithoutBecomesHealthy() {
    Simulator sim = Simulator.builder().seed(SEED).build();
    sim.deploy(node -> node.index() == 3 ? node : node.install(Newscast.create()));
    SimNode first = sim.addNodes(4).get(3);
    first.install(
        ReplicatedStore.over(first.install(Symphony.over(first.install(Newscast.create())))));

    assertThat(sim.runUntil(() -> first.health().isHealthy(), 12)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"3, 0", "60, 9223372036854775807"})
  void aNodeThatLeavesWhileItReadsItsStorageHandsOverOrSaysThatItCouldNot(
      int stallSeconds, long left) {
    Cluster cluster = Cluster.of(3, store -> store.copies(1));
    List<String> keys = cluster.fill(100);
    SimNode node = cluster.sim.node(1);
    node.uninstall(cluster.on(node), Duration.ZERO);
    cluster.sim.runCycles(1);
    node.stallOffloads(Duration.ofSeconds(stallSeconds));
    cluster.stores.reinstallOn(node);
    KeyValueStore<String> store = cluster.on(node);

    node.leave();
    cluster.sim.runCycles(20);

    assertThat(store.keysNotHandedOver()).isEqualTo(left);
    if (left == 0) {
      cluster.assertAllReadable(keys);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void leaversFindASeedThatHasJustRestartedAndIsNotOnTheirRingYet(long seed) {
    Cluster cluster = Cluster.of(1, seed, store -> store);
    SimNode first = cluster.sim.node(0);
    for (int i = 0; i < 4; i++) {
      cluster.sim.newNode().seeds(List.of(first.self().address())).start();
    }
    cluster.settle();
    cluster.fill(50);
    List<SimNode> others = List.copyOf(cluster.sim.liveNodes().subList(1, 5));
    List<KeyValueStore<String>> stores = others.stream().map(cluster::on).toList();
    first.leave();
    cluster.sim.runUntil(() -> !first.isAlive(), 10);
    first.restart();

    others.forEach(SimNode::leave);
    cluster.sim.runCycles(15);

    assertThat(stores).allMatch(store -> store.keysNotHandedOver() == 0);
  }

  @Test
  void aLoneLeaverHandsItsKeysToASeedThatHasJustStarted() {
    Cluster cluster = Cluster.of(1);
    SimNode seed = cluster.sim.node(0);
    SimNode lone = cluster.sim.newNode().seeds(List.of(seed.self().address())).start();
    cluster.settle();
    List<String> keys = cluster.fill(20);
    seed.leave();
    cluster.sim.runCycles(10);
    cluster.sim.newNode().address(seed.self().address()).seeds(List.of()).start();

    lone.leave();
    cluster.sim.runCycles(12);

    cluster.assertAllReadable(keys);
  }
}
