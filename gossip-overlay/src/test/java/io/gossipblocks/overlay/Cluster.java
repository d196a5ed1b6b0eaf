package io.gossipblocks.overlay;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;

/** Simulated nodes on a settled sampler. */
public record Cluster(Simulator sim, Deployment<PeerSampler> peers) {
  /** Passes messages as objects, which is quicker. */
  public static Cluster of(int nodes) {
    return of(nodes, Simulator.builder().wireMode(false));
  }

  public static Cluster of(int nodes, Simulator.Builder builder) {
    Simulator sim = builder.build();
    sim.addNodes(nodes);
    Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
    sim.runCycles(8);
    return new Cluster(sim, peers);
  }

  /** Returns a counter's sum over the live nodes. */
  public long total(String counter) {
    return sim.liveNodes().stream().mapToLong(it -> it.counters().getOrDefault(counter, 0L)).sum();
  }
}
