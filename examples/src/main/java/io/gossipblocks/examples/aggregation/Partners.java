package io.gossipblocks.examples.aggregation;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.sampling.Group;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Topology;
import java.util.Locale;

/** Where nodes get their partners: from Newscast, or from a fixed graph of 20 links a node. */
public final class Partners {
  public static final String NAMES = "newscast, random, small-world, scale-free or complete";

  private static final int SETTLING_CYCLES = 20;
  private static final int DEGREE = 20;
  private static final double REWIRING = 0.25;

  private Partners() {}

  /** Puts node i into group i mod {@code groups}, and gives the members time to find each other. */
  public static Deployment<PeerSampler> inGroups(
      Simulator sim, Deployment<PeerSampler> peers, int groups) {
    Deployment<PeerSampler> within =
        sim.deploy(node -> node.install(Group.over(peers.on(node), "g" + node.index() % groups)));
    sim.runCycles(SETTLING_CYCLES);
    return within;
  }

  /** Adds the nodes, each with the named kind of sampler. */
  public static Deployment<PeerSampler> deploy(
      String name, Experiment experiment, int nodes, long seed) {
    if (name.equalsIgnoreCase("newscast")) {
      return experiment.sampler();
    }
    Topology complete = Topology.complete(nodes);
    boolean isSmall = nodes <= DEGREE;
    Topology graph =
        switch (name.toLowerCase(Locale.ROOT)) {
          case "random" -> isSmall ? complete : Topology.random(nodes, DEGREE, seed);
          case "small-world" ->
              isSmall ? complete : Topology.smallWorld(nodes, DEGREE, REWIRING, seed);
          case "scale-free" -> isSmall ? complete : Topology.scaleFree(nodes, DEGREE / 2, seed);
          case "complete" -> complete;
          default -> throw new BadInput("--graph must be " + NAMES + ", but is '" + name + "'");
        };
    experiment.sim().addNodes(nodes);
    return graph.deployOn(experiment.sim());
  }
}
