package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.membership.HashRing;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Nine nodes in three zones. Each test prints its figure, for the seeds of {@code -Dseeds=1,2,3}.
 */
class HashRingTest {
  private static final int COPIES = 3;

  private final Map<Integer, TestStorage> storages = new HashMap<>();
  private final Map<SimNode, Members> lists = new HashMap<>();
  private Simulator sim;
  private Deployment<DhtRouter> routers;
  private Deployment<KeyValueStore<String>> stores;
  private boolean isOnSymphony;

  static LongStream seeds() {
    return Stream.of(System.getProperty("seeds", "1").split(",")).mapToLong(Long::parseLong);
  }

  /** Nodes from the tenth on hold nothing until they are given the role. */
  private List<String> start(long seed, int keys) {
    sim = Simulator.builder().seed(seed).wireMode(false).build();
    routers = sim.deploy(this::router);
    stores =
        sim.deploy(
            node ->
                node.install(ReplicatedStore.over(routers.on(node)).storage(storage(node)))
                    .withCodec(Codec.utf8()));
    LongStream.rangeClosed(1, 9).forEach(id -> sim.newNode().id(id).start());
    stores.live().forEach(store -> sim.await(store.ready()));
    print(seed, "ready after " + sim.elapsed().toMillis() + " ms");
    sim.runCycles(30);
    List<String> names = IntStream.range(0, keys).mapToObj(i -> "key" + i).toList();
    putAll(names, this::any);
    return names;
  }

  private DhtRouter router(SimNode node) {
    PeerSampler peers = node.install(Newscast.create());
    if (isOnSymphony) {
      return node.install(Symphony.over(peers));
    }
    Membership list = Membership.over(peers).tag("zone", "z" + node.index() % 3);
    Members members = node.install(list.tag("role", node.index() < 9 ? "data" : "client"));
    lists.put(node, members);
    return node.install(
        HashRing.over(members).spreadOver("zone").only(TagSelector.tag("role", "data")));
  }

  private TestStorage storage(SimNode node) {
    return storages.computeIfAbsent(node.index(), index -> new TestStorage(index % 2 == 1));
  }

  private KeyValueStore<String> any() {
    return stores.on(sim.randomNode());
  }

  private void putAll(List<String> keys, Supplier<KeyValueStore<String>> through) {
    keys.stream().map(key -> through.get().put(key, key)).toList().forEach(sim::await);
  }

  private void getAll(List<String> keys, Supplier<KeyValueStore<String>> through) {
    var reads = keys.stream().map(key -> through.get().get(key)).toList();
    assertThat(reads.stream().map(read -> sim.await(read).orElse("absent")).toList())
        .isEqualTo(keys);
  }

  private boolean isInPlace(String key) {
    List<Peer> holders =
        routers
            .live()
            .get(0)
            .lookupLocally(Key.of(key), COPIES)
            .map(Lookup::nodes)
            .orElse(List.of());
    return sim.liveNodes().stream()
        .allMatch(node -> holders.contains(node.self()) == (storage(node).read(key) != null));
  }

  private long awaitInPlace(List<String> keys, int cycles) {
    Duration start = sim.elapsed();
    assertThat(sim.runUntil(() -> keys.stream().allMatch(this::isInPlace), cycles)).isTrue();
    return sim.elapsed().minus(start).toSeconds();
  }

  private long fetched() {
    return sim.liveNodes().stream().mapToLong(n -> Cluster.count(n, "store.keys-fetched")).sum();
  }

  private static void print(long seed, String figure) {
    System.out.println("seed " + seed + ": " + figure);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void sharesAreEvenAndWithAZoneDownEveryCallSucceedsAlsoThroughANodeThatRestarts(long seed) {
    List<String> keys = start(seed, 3000);
    sim.runCycles(2);
    LongSummaryStatistics held =
        stores.live().stream().mapToLong(KeyValueStore::localKeys).summaryStatistics();
    print(seed, "the nodes hold " + held.getMin() + " to " + held.getMax() + " keys");
    assertThat(held.getSum()).isEqualTo(COPIES * keys.size());
    assertThat((double) held.getMax()).isLessThanOrEqualTo(1.3 * held.getMin());

    List.of(2, 5, 8).forEach(index -> sim.node(index).crash());
    sim.runUntil(() -> sim.liveNodes().stream().allMatch(n -> lists.get(n).all().size() == 6), 8);
    List<String> some = keys.subList(0, 300);
    getAll(some, this::any);
    putAll(some, this::any);

    SimNode restarted = sim.node(1).restart();
    getAll(some, () -> stores.on(restarted));
    putAll(some, () -> stores.on(restarted));
    sim.await(stores.on(restarted).ready());
    // After 300 cycles the zone loses its places, and the other two take a third copy.
    for (int cycle = 0; cycle < 330; cycle += cycle < 270 ? 90 : 2) {
      sim.runCycles(cycle < 270 ? 90 : 2);
      getAll(keys.subList(cycle, cycle + 50), this::any);
      putAll(keys.subList(cycle, cycle + 50), this::any);
    }
    awaitInPlace(keys, 30);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aRestartMovesOnlyWhatTheNodeHasMissed(long seed) {
    List<String> keys = new ArrayList<>(start(seed, 2000));
    for (boolean isGraceful : List.of(true, false)) {
      SimNode node = sim.node(4);
      awaitInPlace(keys, 10);
      sim.runCycles(1);
      long others = fetched() - Cluster.count(node, "store.keys-fetched");
      lists.get(node).setWillReturn(true);
      if (isGraceful) {
        node.leave();
      } else {
        node.crash();
      }
      sim.runCycles(20);
      List<String> added = IntStream.range(0, 90).mapToObj(i -> i + "" + isGraceful).toList();
      putAll(added, this::any);
      keys.addAll(added);
      Duration start = sim.elapsed();
      SimNode back = node.restart();
      sim.await(stores.on(back).ready());
      Duration ready = sim.elapsed().minus(start);
      awaitInPlace(keys, 1);
      sim.runCycles(15);

      long missed = added.stream().filter(key -> storage(back).read(key) != null).count();
      print(seed, "missed " + missed + ", moved " + (fetched() - others) + ", ready in " + ready);
      assertThat(fetched() - others).isEqualTo(missed).isPositive();
      assertThat(ready).isLessThan(Duration.ofSeconds(5));
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void copiesThatANodeHasMissedAreRepairedInAFewCyclesThoughItHoldsHundredsOfArcs(long seed) {
    start(seed, 2000);
    sim.runCycles(2);
    storage(sim.node(4)).full = true;
    List<String> keys = IntStream.range(0, 60).mapToObj(i -> "late" + i).toList();
    putAll(keys, this::any);
    sim.runCycles(1);
    assertThat(keys.stream().filter(key -> !isInPlace(key))).hasSizeGreaterThan(10);
    storage(sim.node(4)).full = false;

    print(seed, "repaired in " + awaitInPlace(keys, 10) + " cycles");
  }

  @Test
  void withTwoOfThreeReplacedTheNewNodesAreReadyAndQuietAndAllKeysReturnWithThePlaces() {
    sim = Simulator.builder().wireMode(false).build();
    stores =
        sim.deploy(
            node -> {
              Membership list =
                  Membership.over(node.install(Newscast.create()))
                      .retention(Duration.ofSeconds(120));
              DhtRouter ring = node.install(HashRing.over(node.install(list)));
              return node.install(ReplicatedStore.over(ring)).withCodec(Codec.utf8());
            });
    sim.addNodes(3);
    stores.live().forEach(store -> sim.await(store.ready()));
    List<String> keys = IntStream.range(0, 100).mapToObj(i -> "key" + i).toList();
    putAll(keys, this::any);
    for (int index = 0; index < 2; index++) {
      sim.node(index).crash();
      sim.runCycles(2);
      sim.addNode();
      sim.runCycles(20);
    }
    assertThat(stores.live()).allMatch(store -> store.ready().isDone());
    assertThat(sim.liveNodes()).allMatch(node -> node.health().isHealthy());
    assertThat(sim.node(4).health().detail()).contains("no quorum");

    sim.runCycles(30);
    long before = sim.network().traffic().messages();
    sim.runCycles(20);
    long messages = (sim.network().traffic().messages() - before) / 20;
    print(1, messages + " messages a cycle while holders are away");
    assertThat(messages).isLessThan(100);

    sim.runCycles(90);
    getAll(keys, this::any);
    assertThat(sim.node(4).health().detail()).doesNotContain("no quorum");
  }

  @Tag("soak")
  @Test
  void aLeaverHandsEachKeyToItsOneNewHolder() {
    List<String> keys = start(1, 2000);
    sim.runCycles(2);
    SimNode leaver = sim.node(4);
    long held = stores.on(leaver).localKeys();
    long others = fetched() - Cluster.count(leaver, "store.keys-fetched");
    leaver.leave();
    assertThat(sim.runUntil(() -> !leaver.isAlive(), 8)).isTrue();
    awaitInPlace(keys, 1);

    assertThat(stores.on(leaver).keysNotHandedOver()).isZero();
    assertThat(fetched() - others).isEqualTo(held);
  }

  @Tag("soak")
  @Test
  void aNodeWithoutAPlaceUsesTheStoreAndHoldsKeysOnlyWhileItMatches() {
    List<String> keys = start(1, 1000);
    SimNode client = sim.addNode();
    sim.await(stores.on(client).ready());
    getAll(keys.subList(0, 100), () -> stores.on(client));
    putAll(keys.subList(0, 100), () -> stores.on(client));
    assertThat(client.health().isHealthy()).isTrue();

    for (String role : List.of("data", "client")) {
      lists.get(client).setTag("role", role);
      sim.runCycles(1);
      getAll(keys, this::any);
      awaitInPlace(keys, 40);
      sim.runCycles(1);
      assertThat(stores.on(client).localKeys() > 0).isEqualTo(role.equals("data"));
    }
  }

  @Tag("soak")
  @ParameterizedTest
  @MethodSource("seeds")
  void aStoreMovesFromSymphonyByARestartOfAllAndNoKeyReadsAsAbsentMeanwhile(long seed) {
    isOnSymphony = true;
    List<String> keys = start(seed, 2000);
    sim.await(any().delete("gone"));
    sim.runCycles(10);
    List<SimNode> nodes = sim.liveNodes();
    nodes.forEach(SimNode::leave);
    sim.runUntil(() -> sim.liveNodes().isEmpty(), 15);
    isOnSymphony = false;
    Duration start = sim.elapsed();
    nodes.forEach(SimNode::restart);

    List<CompletableFuture<Optional<String>>> early = new ArrayList<>();
    while (!stores.live().stream().allMatch(store -> store.ready().isDone())) {
      assertThat(early).hasSizeLessThan(600);
      early.add(any().get(keys.get(early.size())).exceptionally(failed -> Optional.of("")));
      sim.run(Duration.ofMillis(100));
    }
    Duration ready = sim.elapsed().minus(start);
    getAll(keys, this::any);
    long cycles = awaitInPlace(keys, 60);

    print(seed, "moved: ready in " + ready + ", in place " + cycles + " cycles later");
    assertThat(early).allMatch(read -> sim.await(read).isPresent());
    assertThat(sim.await(any().get("gone"))).isEmpty();
  }
}
