package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.dht.Chord;
import io.gossipblocks.dht.PrefixTables;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a caller sees of a healthy cluster. */
class OperationsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 12})
  void anyNodeReadsWhatAnyOtherWrote(int nodes) {
    Cluster cluster = Cluster.of(nodes);
    assertThat(cluster.get("cart")).isEmpty();
    cluster.put("cart", "apples");
    cluster.put("cart", "pears");
    cluster.put("blank", "");
    for (KeyValueStore<String> store : cluster.stores.live()) {
      assertThat(cluster.sim.await(store.get("cart"))).contains("pears");
    }
    assertThat(cluster.get("blank")).contains("");
    assertThat(cluster.nodesWithCopyOf("cart")).hasSameElementsAs(cluster.holders("cart"));

    cluster.sim.await(cluster.any().delete("cart"));
    assertThat(cluster.get("cart")).isEmpty();
  }

  @Test
  void worksOverEveryRouterAndKeepsCopiesOnDistinctNodes() {
    List<Function<PeerSampler, Protocol<DhtRouter>>> routers =
        List.of(Chord::over, PrefixTables::over, peers -> Symphony.over(peers).virtualNodes(4));
    for (var router : routers) {
      Cluster cluster = new Cluster(Simulator.builder().build(), router, store -> store);
      cluster.sim.addNodes(6);
      cluster.sim.runCycles(40);
      List<String> keys = cluster.fill(100);
      cluster.sim.randomNode().crash();
      cluster.sim.addNode();
      cluster.sim.runCycles(80);
      cluster.assertAllReadable(keys);
      assertThat(keys).allMatch(key -> cluster.nodesWithCopyOf(key).size() == 3);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 7})
  void keepsTheNumberOfCopiesThatIsSet(int copies) {
    Cluster cluster = Cluster.of(12, store -> store.copies(copies));
    List<String> keys = cluster.fill(60);
    cluster.grow(1).sim.node(3).leave();
    cluster.sim.runCycles(10);
    cluster.awaitInPlace(keys, copies);
    cluster.assertAllReadable(keys);
  }

  @Test
  void aPutBeforeTheNodeHasJoinedWaitsForIt() {
    Cluster cluster = Cluster.of(4);
    cluster.sim.await(cluster.on(cluster.sim.addNode()).put("early", "bird"));
    assertThat(cluster.nodesWithCopyOf("early")).hasSizeGreaterThanOrEqualTo(2);
  }

  @Test
  void oneNodesWritesToAKeyLandInTheOrderOfTheCalls() {
    Cluster cluster = Cluster.of(5);
    cluster.sim.network().loss(0.2);
    KeyValueStore<String> store = cluster.any();
    IntStream.rangeClosed(1, 500)
        .mapToObj(i -> store.put("count", "" + i))
        .toList()
        .forEach(cluster.sim::await);
    assertThat(cluster.get("count")).contains("500");
  }

  @Test
  void aBurstOfCallsWaitsItsTurnAndOverflowsNoQueue() {
    Cluster cluster = Cluster.of(5);
    KeyValueStore<String> store = cluster.any();
    String value = "x".repeat(200);
    IntStream.range(0, 10_000)
        .mapToObj(i -> store.put("key" + i, value))
        .toList()
        .forEach(cluster.sim::await);
    assertThat(cluster.count("channel.store.refused")).isZero();
  }

  @Test
  void aValueExpiresEverywhereAndFreesItsBytesWhateverTheClocksSay() {
    Cluster cluster = Cluster.of(5);
    List<SimNode> holders = cluster.holders("session");
    holders.get(0).shiftClock(Duration.ofDays(1));
    cluster.put("session", "lasting");
    cluster.sim.await(cluster.any().put("session", "x".repeat(500), Duration.ofSeconds(30)));
    holders.get(1).shiftClock(Duration.ofDays(1));
    holders.get(2).shiftClock(Duration.ofDays(-1));

    cluster.sim.runCycles(28);
    assertThat(cluster.get("session")).isPresent();
    cluster.sim.runCycles(4);
    assertThat(cluster.get("session")).isEmpty();
    assertThat(holders).allMatch(node -> cluster.storage(node).read("session").length < 32);
  }

  @Test
  void aTimeToLiveRunsOnWhileTheNodeIsDown() {
    Cluster cluster = Cluster.of(1);
    SimNode node = cluster.sim.node(0);
    cluster.sim.await(cluster.any().put("brief", "a", Duration.ofSeconds(20)));
    cluster.sim.await(cluster.any().put("long", "b", Duration.ofSeconds(200)));
    node.crash();
    cluster.sim.runCycles(30);
    node.restart();
    assertThat(cluster.get("brief")).isEmpty();
    assertThat(cluster.get("long")).contains("b");
  }

  @Test
  void keysAndValuesUpToTheirLimitsAreStoredAndMovedAndLargerOnesRefused() {
    Cluster cluster = Cluster.of(2);
    cluster.sim.network().loss(0.05);
    KeyValueStore<String> store = cluster.any();
    assertThat(store.maxValueBytes()).isEqualTo(63 * 1024);
    String key = "é".repeat(256);
    String value = "v".repeat(store.maxValueBytes());
    cluster.sim.await(store.put(key, value, Duration.ofDays(36_500)));
    cluster.put("k".repeat(511), value.substring(1));
    cluster.grow(1).awaitInPlace(List.of(key, "k".repeat(511)));
    assertThat(cluster.get(key)).contains(value);

    assertRefused(
        () -> store.put("k", value + "v"), "value has 64513 bytes, above the limit of 64512");
    assertRefused(() -> store.get(key + "k"), "key has 513 bytes, above the limit of 512");
    assertRefused(() -> store.delete(""), "key is empty");
    assertRefused(() -> store.get("\uD83D"), "surrogate");
    assertRefused(() -> store.put("k", "v", Duration.ZERO), "timeToLive");
  }

  @Test
  void aTransportWhoseMessagesAreTooSmallForTheStoreOrForItsValuesIsRefused() {
    Storage storage = Storage.inMemory();
    Cluster roomy = Cluster.of(1, store -> store.storage(storage));
    roomy.put("k", "v".repeat(40_000));
    roomy.sim.node(0).crash();
    IntConsumer startWith =
        bytes ->
            new Cluster(
                    Simulator.builder().maxAssembledBytes(bytes).build(),
                    Symphony::over,
                    store -> store.storage(storage))
                .grow(1);

    assertRefused(() -> startWith.accept(4096), "maxAssembledBytes must be at least 20480");
    assertThatThrownBy(() -> startWith.accept(32 * 1024))
        .hasMessageContaining("has 40000 bytes, above the limit of 31744");
  }

  @Test
  void settingsFailAtTheCall() {
    ReplicatedStore store = ReplicatedStore.over(Cluster.of(1).routers.on(0));
    assertRefused(() -> store.copies(8), "copies must be from 1 to 7");
    assertRefused(() -> store.writeQuorum(4), "writeQuorum must be from 1 to 3");
    assertRefused(() -> store.readQuorum(0), "readQuorum must be from 1 to 3");
    assertRefused(() -> store.writeQuorum(3).copies(2), "copies must be from 3 to 7");
    assertRefused(() -> store.purgeTombstonesAfter(Duration.ZERO), "purgeTombstonesAfter");
    assertRefused(
        () -> Cluster.of(1, s -> s.purgeTombstonesAfter(Duration.ofSeconds(99))), "100 cycles");
  }

  @Test
  void aCodecThatThrowsCostsThatReadOnly() {
    Cluster cluster = Cluster.of(1);
    cluster.put("price", "cheap");
    assertThat(cluster.failureOf(cluster.any().withCodec(Codec.doubles()).get("price")))
        .isInstanceOf(GossipException.class)
        .hasMessageContaining("codec");
    assertThat(cluster.get("price")).contains("cheap");
  }

  @Test
  void storesWithTwoNamesShareANodeButNeitherKeysNorAStorage() {
    Simulator sim = Simulator.builder().build();
    SimNode node = sim.addNode();
    DhtRouter router = node.install(Symphony.over(node.install(Newscast.create())));
    ReplicatedStore settings = ReplicatedStore.over(router).storage(Storage.inMemory());
    KeyValueStore<byte[]> first = node.install(settings);
    assertThatThrownBy(() -> node.install(settings.name("second"))).hasMessageContaining("in use");
    KeyValueStore<byte[]> second = node.install(ReplicatedStore.over(router).name("second"));

    byte[] value = {1, 2};
    CompletableFuture<Void> put = first.put("k", value);
    value[0] = 9;
    sim.await(put);
    assertThat(sim.await(first.get("k")).orElseThrow()).containsExactly(1, 2);
    assertThat(sim.await(second.get("k"))).isEmpty();
  }

  @Test
  void aStorageInMemoryServesTheNodesNextLife() {
    Storage storage = Storage.inMemory();
    Cluster cluster = Cluster.of(1, store -> store.storage(storage));
    cluster.put("k", "v");
    cluster.sim.node(0).restart();
    assertThat(cluster.get("k")).contains("v");
    assertThat(cluster.any().localKeys()).isEqualTo(1);
  }

  @Test
  void aQueuedWriteBeatsTheOneBeforeItEvenIfTheirQuorumsDoNotMeet() {
    Cluster cluster = Cluster.of(6, store -> store.copies(2).writeQuorum(1).readQuorum(2));
    cluster.sim.node(0).shiftClock(Duration.ofDays(1));
    List<String> keys = IntStream.range(0, 200).mapToObj(i -> "key" + i).toList();
    keys.forEach(key -> cluster.stores.on(0).put(key, "from the future"));
    cluster.sim.runCycles(5);

    cluster.sim.network().loss(0.1);
    for (String key : keys) {
      cluster.stores.on(1).put(key, "first");
      cluster.sim.await(cluster.stores.on(1).put(key, key));
    }
    cluster.sim.network().loss(0);

    cluster.assertAllReadable(keys);
  }

  private static void assertRefused(Runnable call, String message) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(message);
  }
}
