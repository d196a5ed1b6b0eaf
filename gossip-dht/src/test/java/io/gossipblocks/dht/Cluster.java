package io.gossipblocks.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A simulated ring, and a judge who knows where every live node lies. */
final class Cluster {
  final Simulator sim;
  final Deployment<DhtRouter> routers;
  private final List<SimNode> everyone = new ArrayList<>();

  /** How a batch of lookups went. Hops and time are of those that were answered. */
  record Score(double right, int failed, double meanHops, Duration median) {}

  /** Starts the DHT on all nodes at once, over a sampler that has settled. */
  Cluster(Simulator sim, int nodes, Function<PeerSampler, ? extends Dht<?>> dht) {
    this.sim = sim;
    sim.addNodes(nodes);
    Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
    sim.runCycles(nodes > 0 ? 10 : 0);
    routers =
        sim.deploy(
            node -> {
              everyone.add(node);
              return node.install(dht.apply(peers.on(node)));
            });
  }

  static Simulator simulator(long seed, boolean wireMode) {
    Simulator sim = Simulator.builder().seed(seed).wireMode(wireMode).build();
    sim.network().delay(Duration.ofMillis(50));
    return sim;
  }

  static Cluster after(int cycles, int nodes, Function<PeerSampler, ? extends Dht<?>> dht) {
    Cluster cluster = new Cluster(simulator(1, nodes <= 64), nodes, dht);
    cluster.sim.runCycles(cycles);
    return cluster;
  }

  DhtRouter router(Peer peer) {
    return routers.on(sim.indexOf(peer));
  }

  SimNode node(Peer peer) {
    return sim.node(sim.indexOf(peer));
  }

  Key randomKey() {
    return new Key(sim.random().nextLong());
  }

  /** Returns the positions of the live nodes that have joined. */
  NavigableMap<Key, Peer> positions() {
    NavigableMap<Key, Peer> positions = new TreeMap<>();
    for (SimNode node : sim.liveNodes()) {
      routers.on(node).ranges().forEach(range -> positions.put(range.upTo(), node.self()));
    }
    return positions;
  }

  List<Peer> holders(Key key, int count) {
    return holders(positions(), key, count);
  }

  private static List<Peer> holders(NavigableMap<Key, Peer> ring, Key key, int count) {
    Set<Peer> holders = new LinkedHashSet<>();
    for (Map<Key, Peer> part : List.of(ring.tailMap(key), ring.headMap(key))) {
      for (Peer peer : part.values()) {
        if (holders.add(peer) && holders.size() == count) {
          return List.copyOf(holders);
        }
      }
    }
    return List.copyOf(holders);
  }

  /** Returns whether all live nodes have joined, and own just the arcs up to their positions. */
  boolean isRing() {
    NavigableMap<Key, Peer> ring = positions();
    Predicate<KeyRange> right =
        range ->
            range
                .after()
                .equals(Objects.requireNonNullElse(ring.lowerKey(range.upTo()), ring.lastKey()));
    return routers.live().stream()
        .map(DhtRouter::ranges)
        .allMatch(ranges -> !ranges.isEmpty() && ranges.stream().allMatch(right));
  }

  Score lookUp(int lookups) {
    return lookUp(lookups, 1);
  }

  /** Looks random keys up from random nodes, and judges each answer as it arrives. */
  Score lookUp(int lookups, int count) {
    NavigableMap<Key, Peer> atStart = positions();
    List<Duration> times = new ArrayList<>();
    List<CompletableFuture<?>> futures = new ArrayList<>();
    Duration start = sim.elapsed();
    int[] right = {0};
    int[] hops = {0};
    for (int i = 0; i < lookups; i++) {
      Key key = randomKey();
      Consumer<Lookup> judge =
          found -> {
            boolean isRight =
                (found.nodes().equals(holders(atStart, key, count)) && sim.isAlive(found.owner()))
                    || found.nodes().equals(holders(key, count));
            right[0] += isRight && found.range().contains(key) ? 1 : 0;
            hops[0] += found.hops();
            times.add(sim.elapsed().minus(start));
          };
      futures.add(routers.on(sim.randomNode()).lookup(key, count).thenAccept(judge));
    }
    assertThat(sim.runUntil(() -> futures.stream().allMatch(CompletableFuture::isDone), 101))
        .as("every lookup ends")
        .isTrue();
    return new Score(
        (double) right[0] / lookups,
        lookups - times.size(),
        (double) hops[0] / times.size(),
        times.isEmpty() ? Duration.ZERO : times.get(times.size() / 2));
  }

  double meanLinks() {
    return routers.live().stream()
        .mapToLong(
            r -> Stream.concat(r.shortLinks().stream(), r.longLinks().stream()).distinct().count())
        .average()
        .orElseThrow();
  }

  /** Sums a counter over all nodes, the dead too. */
  long total(String counter) {
    return everyone.stream().mapToLong(node -> node.counters().getOrDefault(counter, 0L)).sum();
  }
}
