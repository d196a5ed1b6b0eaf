package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Simulated nodes with a store each, whose storage outlives a restart. It judges by global
 * knowledge.
 */
final class Cluster {
  final Simulator sim;
  final Deployment<KeyValueStore<String>> stores;
  final Deployment<DhtRouter> routers;
  private final Map<Integer, TestStorage> storages = new HashMap<>();

  Cluster(
      Simulator sim,
      Function<PeerSampler, Protocol<DhtRouter>> router,
      UnaryOperator<ReplicatedStore> settings) {
    this(sim, router, settings, true);
  }

  private Cluster(
      Simulator sim,
      Function<PeerSampler, Protocol<DhtRouter>> router,
      UnaryOperator<ReplicatedStore> settings,
      boolean givesStorage) {
    this.sim = sim;
    this.routers = sim.deploy(node -> node.install(router.apply(node.install(Newscast.create()))));
    this.stores =
        sim.deploy(
            node -> {
              ReplicatedStore store = ReplicatedStore.over(routers.on(node));
              store = givesStorage ? store.storage(storage(node)) : store;
              return node.install(settings.apply(store)).withCodec(Codec.utf8());
            });
  }

  /** Returns one without nodes, whose stores are given no storage. */
  static Cluster inMemory(long seed, int positions, UnaryOperator<ReplicatedStore> settings) {
    return new Cluster(
        Simulator.builder().seed(seed).build(),
        peers -> Symphony.over(peers).virtualNodes(positions),
        settings,
        false);
  }

  static Cluster of(int nodes) {
    return of(nodes, settings -> settings);
  }

  static Cluster of(int nodes, UnaryOperator<ReplicatedStore> settings) {
    return of(nodes, 1, settings);
  }

  static Cluster of(int nodes, long seed, UnaryOperator<ReplicatedStore> settings) {
    return new Cluster(Simulator.builder().seed(seed).build(), Symphony::over, settings)
        .grow(nodes);
  }

  /** Adds nodes, and runs until all are ready and agree on the ring. */
  Cluster grow(int nodes) {
    sim.addNodes(nodes);
    settle();
    return this;
  }

  void settle() {
    assertThat(sim.runUntil(this::isRingWhole, 300)).as("the ring closes").isTrue();
    stores.live().forEach(store -> sim.await(store.ready()));
    sim.runCycles(12);
  }

  KeyValueStore<String> on(SimNode node) {
    return stores.on(node);
  }

  KeyValueStore<String> any() {
    return on(sim.randomNode());
  }

  void put(String key, String value) {
    sim.await(any().put(key, value));
  }

  Optional<String> get(String key) {
    return sim.await(any().get(key));
  }

  /** Sets the keys "key0" and so on to their own names, and lets the last copies arrive. */
  List<String> fill(int count) {
    List<String> keys = IntStream.range(0, count).mapToObj(i -> "key" + i).toList();
    keys.stream().map(key -> any().put(key, key)).toList().forEach(sim::await);
    sim.runCycles(10);
    return keys;
  }

  void assertAllReadable(List<String> keys) {
    var reads = keys.stream().map(key -> any().get(key)).toList();
    assertThat(reads.stream().map(read -> sim.await(read).orElse("absent")).toList())
        .isEqualTo(keys);
  }

  Throwable failureOf(CompletableFuture<?> future) {
    assertThatThrownBy(() -> sim.await(future)).isInstanceOf(CompletionException.class);
    return future.handle((value, failure) -> failure).join();
  }

  /** Storage is blocking on every second node, so that both ways of calling it are tried. */
  TestStorage storage(SimNode node) {
    return storages.computeIfAbsent(node.index(), index -> new TestStorage(index % 2 == 1));
  }

  void wipe(SimNode node) {
    storages.remove(node.index());
  }

  /** Returns the three live nodes at or after a key. */
  List<SimNode> holders(String key) {
    return holders(key, 3);
  }

  List<SimNode> holders(String key, int copies) {
    long position = Key.of(key).value();
    return sim.liveNodes().stream()
        .sorted((a, b) -> Long.compareUnsigned(a.self().id() - position, b.self().id() - position))
        .limit(copies)
        .toList();
  }

  SimNode stranger(String key) {
    List<SimNode> holders = holders(key);
    return sim.liveNodes().stream()
        .filter(node -> !holders.contains(node))
        .findFirst()
        .orElseThrow();
  }

  List<SimNode> nodesWithCopyOf(String key) {
    return sim.liveNodes().stream().filter(node -> storage(node).read(key) != null).toList();
  }

  /** Returns whether the key's holders have the same record, and no other node has one. */
  boolean isInPlace(String key, int copies) {
    List<SimNode> holders = holders(key, copies);
    return Set.copyOf(nodesWithCopyOf(key)).equals(Set.copyOf(holders))
        && holders.stream().map(node -> storage(node).versionOf(key)).distinct().count() == 1;
  }

  void awaitInPlace(List<String> keys) {
    awaitInPlace(keys, 3);
  }

  void awaitInPlace(List<String> keys, int copies) {
    sim.runUntil(() -> keys.stream().allMatch(key -> isInPlace(key, copies)), 150);
    assertThat(keys).as("misplaced keys").filteredOn(key -> !isInPlace(key, copies)).isEmpty();
  }

  long count(String counter) {
    return sim.liveNodes().stream().mapToLong(node -> count(node, counter)).sum();
  }

  static long count(SimNode node, String counter) {
    return node.counters().getOrDefault(counter, 0L);
  }

  boolean isRingWhole() {
    if (routers.live().stream().anyMatch(router -> router.ranges().size() > 1)) {
      double shares =
          routers.live().stream()
              .flatMap(router -> router.ranges().stream())
              .mapToDouble(KeyRange::share)
              .sum();
      return Math.abs(shares - 1) < 1e-9
          && routers.live().stream().noneMatch(router -> router.ranges().isEmpty());
    }
    List<SimNode> ring = new ArrayList<>(sim.liveNodes());
    ring.sort(Comparator.comparingLong(node -> node.self().id()));
    for (int i = 0; i < ring.size() && ring.size() > 1; i++) {
      DhtRouter router = routers.on(ring.get(i));
      Peer next = ring.get((i + 1) % ring.size()).self();
      if (router.ranges().isEmpty() || !router.successor().equals(Optional.of(next))) {
        return false;
      }
    }
    return true;
  }
}
