package io.gossipblocks.benchmarks.simulator;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.List;

/** Simulated nodes whose Newscast starts from random views. */
public final class SettledCluster {
  private static final int VIEW = 30;

  private SettledCluster() {}

  public static Deployment<PeerSampler> start(Simulator sim, int size) {
    List<SimNode> nodes = sim.addNodes(size);
    return sim.deploy(
        node -> {
          List<Peer> view =
              sim.random()
                  .ints(0, size)
                  .filter(other -> other != node.index())
                  .distinct()
                  .limit(Math.min(VIEW, size - 1))
                  .mapToObj(other -> nodes.get(other).self())
                  .toList();
          return node.install(Newscast.create().initialView(view));
        });
  }
}
