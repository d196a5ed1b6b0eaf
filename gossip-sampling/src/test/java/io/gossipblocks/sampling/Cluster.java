package io.gossipblocks.sampling;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.GraphFigures;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Topology;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;

/** Simulated nodes with a sampler, and the global view that judges them. */
final class Cluster {
  final Simulator sim;
  final Deployment<PeerSampler> peers;

  /** Starts without nodes. Small clusters run in wire mode. */
  Cluster(Newscast sampler, int expectedSize) {
    this(sampler, Simulator.builder().wireMode(expectedSize <= 100));
  }

  Cluster(Newscast sampler, Simulator.Builder simulator) {
    sim = simulator.seed(Long.getLong("seed", 1)).build();
    peers = sim.deploy(node -> node.install(sampler));
  }

  static Cluster settled(Newscast sampler, int size) {
    return new Cluster(sampler, size).settle(size);
  }

  static Stream<Named<Newscast>> presets() {
    return Stream.of(
        Named.of("newscast", Newscast.create()),
        Named.of("blind", Newscast.blind()),
        Named.of("healer", Newscast.healer()),
        Named.of("swapper", Newscast.swapper()));
  }

  Cluster settle(int size) {
    sim.addNodes(size);
    sim.runCycles(20);
    return this;
  }

  List<Peer> view(SimNode node) {
    return peers.on(node).view();
  }

  GraphFigures figures() {
    return GraphFigures.of(Topology.ofViews(sim.liveNodes(), this::view));
  }

  boolean isWhole() {
    return figures().components().length == 1;
  }

  long viewsHolding(Predicate<Peer> test) {
    return peers.live().stream().filter(p -> p.view().stream().anyMatch(test)).count();
  }

  long viewsHoldingTheDead() {
    return viewsHolding(peer -> !sim.isAlive(peer));
  }

  long total(String counter) {
    return sim.liveNodes().stream().mapToLong(n -> n.counters().getOrDefault(counter, 0L)).sum();
  }

  /** Returns what a node sends in a cycle, with 28 bytes of IP and UDP header a datagram. */
  double bytesPerNodeAndCycle(int cycles) {
    var before = sim.network().traffic();
    sim.runCycles(cycles);
    var sent = sim.network().traffic().minus(before);
    return (sent.bytes() + 28.0 * sent.datagrams()) / cycles / sim.liveNodes().size();
  }
}
