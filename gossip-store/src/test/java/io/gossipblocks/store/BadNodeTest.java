package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One node that is slow, half cut off or without a store costs only itself. */
class BadNodeTest {
  private static final long SEED = Long.getLong("seed", 1);

  @Test
  void aNodeWhoseDiskHasStalledServesThroughTheOthersAndSaysSo() {
    Cluster cluster = Cluster.of(3, SEED, store -> store);
    History history = new History(cluster);
    List<String> keys = history.fill(100);
    SimNode bad = cluster.sim.node(1);

    bad.stallOffloads(Duration.ofSeconds(40));
    workThrough(cluster.sim.liveNodes(), cluster, history, keys);

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    assertThat(bad.health().detail()).contains("storage has not answered");
    assertThat(Cluster.count(bad, "store.storage-stalls")).isEqualTo(1);
    cluster.sim.runCycles(15);
    cluster.awaitInPlace(keys);
    assertThat(bad.health().detail()).doesNotContain("storage");
  }

  @ParameterizedTest
  @CsvSource({"3, 0, 1", "3, 1, 0", "3, 2, 1", "4, 0, 1", "4, 2, 3", "6, 1, 2"})
  void aCutInOneDirectionBetweenTwoNodesFailsNoCall(int nodes, int from, int to) {
    Cluster cluster = Cluster.of(nodes, SEED, store -> store);
    History history = new History(cluster);
    List<String> keys = history.fill(100);

    cluster.sim.network().cut((a, b) -> a.index() == from && b.index() == to);
    cluster.sim.runCycles(40);
    workThrough(cluster.sim.liveNodes(), cluster, history, keys);

    assertThat(HistoryChecker.check(history.calls))
        .filteredOn(broken -> !HistoryChecker.WHILE_STABLE.contains(broken.promise()))
        .isEmpty();
  }

  @Test
  void aHolderWithoutTheStoreIsPassedOverAndTwoAreNamedAtOnce() {
    Simulator sim = Simulator.builder().seed(SEED).build();
    Deployment<DhtRouter> routers =
        sim.deploy(node -> node.install(Symphony.over(node.install(Newscast.create()))));
    List<SimNode> nodes = sim.addNodes(10);
    List<KeyValueStore<String>> stores =
        nodes.subList(0, 6).stream()
            .map(
                node ->
                    node.install(ReplicatedStore.over(routers.on(node))).withCodec(Codec.utf8()))
            .toList();
    sim.runCycles(25);
    assertThat(stores).allMatch(store -> store.ready().isDone());

    Set<Integer> kinds = new TreeSet<>();
    for (int i = 0; i < 100; i++) {
      String key = "key" + i;
      List<Peer> without =
          sim.await(routers.on(0).lookup(Key.of(key), 3)).nodes().stream()
              .filter(peer -> sim.indexOf(peer) >= 6)
              .toList();
      kinds.add(Math.min(2, without.size()));
      if (without.size() < 2) {
        assertThat(sim.await(stores.get(1).get(key))).isEmpty();
        sim.await(stores.get(0).put(key, key));
        assertThat(sim.await(stores.get(1).get(key))).contains(key);
      } else {
        assertThatThrownBy(() -> sim.await(stores.get(0).get(key)))
            .hasMessageContaining("without the store");
        Duration began = sim.elapsed();
        assertThatThrownBy(() -> sim.await(stores.get(0).get(key)))
            .hasMessageContaining(without.get(0).hexId());
        assertThat(sim.elapsed().minus(began)).isLessThan(Duration.ofSeconds(1));
      }
    }
    assertThat(kinds).contains(1, 2);
  }

  @Test
  void aNodeWithOtherSettingsIsNoticedOnBothSides() {
    int[] copies = {3};
    Cluster cluster = Cluster.of(3, SEED, store -> store.copies(copies[0]));
    assertThat(cluster.count("store.other-settings")).isZero();

    copies[0] = 1;
    SimNode odd = cluster.sim.addNode();
    cluster.sim.runCycles(10);

    assertThat(Cluster.count(odd, "store.other-settings"))
        .isPositive()
        .isLessThan(cluster.count("store.other-settings"));
  }

  @Test
  void aBurstOfGetsDoesNotWaitForAHolderThatHasJustCrashed() {
    Cluster cluster = Cluster.of(3, SEED, store -> store);
    List<String> keys = IntStream.range(0, 250).mapToObj(i -> "x".repeat(400) + i).toList();
    keys.stream().map(key -> cluster.any().put(key, "v")).toList().forEach(cluster.sim::await);
    cluster.sim.runCycles(5);
    cluster.sim.node(1).crash();
    Duration began = cluster.sim.elapsed();

    Stream.of(0, 2)
        .flatMap(via -> keys.stream().map(cluster.stores.on(via)::get))
        .toList()
        .forEach(cluster.sim::await);

    // Two timeouts, and a few round trips for a window of 16 KiB to let 100 kB through.
    assertThat(cluster.sim.elapsed().minus(began)).isLessThan(Duration.ofMillis(1500));
  }

  private static void workThrough(
      List<SimNode> nodes, Cluster cluster, History history, List<String> keys) {
    history.expectAvailability();
    for (int cycle = 0; cycle < 20; cycle++) {
      for (SimNode node : nodes) {
        for (int i = 0; i < 10; i++) {
          history.get(node, keys.get(cluster.sim.random().nextInt(keys.size())));
        }
        history.get(node, "never" + cycle);
        history.put(node, keys.get(cluster.sim.random().nextInt(keys.size())));
      }
      cluster.sim.runCycles(1);
    }
    cluster.sim.runCycles(11);
  }
}
