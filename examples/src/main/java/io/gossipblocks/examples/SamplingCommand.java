package io.gossipblocks.examples;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.sampling.ViewReport;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Topology;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sampling",
    description = "Lets the views settle from some start, and compares them with a random graph.",
    footer = "%nExample: examples/run sampling --policy swapper --start star --out out")
final class SamplingCommand implements Runnable {
  private static final int GROWING_CYCLES = 20;

  enum Policy {
    NEWSCAST,
    BLIND,
    HEALER,
    SWAPPER
  }

  enum Start {
    RANDOM,
    STAR,
    LATTICE,
    GROWING
  }

  @Option(names = "--view", paramLabel = "C", description = "Entries in a view.")
  int view = 30;

  @Option(names = "--policy", description = "newscast, blind, healer or swapper.")
  Policy policy = Policy.NEWSCAST;

  @Option(names = "--start", description = "random, star, lattice, or growing for 20 cycles.")
  Start start = Start.RANDOM;

  @Option(names = "--samples", paramLabel = "K", description = "Samples one node draws a cycle.")
  int samples = 4;

  @Mixin SimFlags flags = new SimFlags(1000, 100);

  @Override
  public void run() {
    BadInput.requireRange("--samples", samples, 0, 1000);
    int nodes = flags.nodes();
    Newscast sampler = preset().viewSize(view);
    Experiment experiment = new Experiment(flags, nodes);
    Simulator sim = experiment.sim();

    // Node 0 is everybody's only seed.
    SimNode seed = sim.addNode();
    join(sim, seed, start == Start.GROWING ? 0 : nodes - 1);
    List<Peer> first = sim.liveNodes().stream().map(SimNode::self).toList();
    Topology graph = firstViews(first.size());
    Deployment<PeerSampler> peers =
        sim.deploy(
            node -> {
              int[] known =
                  node.index() < graph.size() ? graph.neighbours(node.index()) : new int[0];
              List<Peer> view = Arrays.stream(known).mapToObj(first::get).toList();
              return node.install(sampler.initialView(view));
            });

    ViewReport report = new ViewReport(experiment, peers, flags.cycles(), view, samples);
    long steps = Math.max(1, Math.min(GROWING_CYCLES, flags.cycles()));
    experiment.run(
        cycle -> {
          if (start == Start.GROWING && cycle < steps) {
            join(sim, seed, (nodes - 1L) * (cycle + 1) / steps - (nodes - 1L) * cycle / steps);
          }
        });

    report.show();
    experiment.nodesCsv(
        "node,view",
        node -> row(node.index(), peers.on(node).view().stream().map(sim::indexOf).toList()));
  }

  private Newscast preset() {
    return switch (policy) {
      case NEWSCAST -> Newscast.create();
      case BLIND -> Newscast.blind();
      case HEALER -> Newscast.healer();
      case SWAPPER -> Newscast.swapper();
    };
  }

  /** In a star, nodes know nobody but the seed. */
  private Topology firstViews(int nodes) {
    int degree = Math.min(view, nodes - 1);
    return switch (start) {
      case RANDOM -> Topology.random(nodes, degree, flags.seed());
      case LATTICE -> Topology.smallWorld(nodes, degree / 2 * 2, 0, flags.seed());
      case STAR, GROWING -> Topology.fromEdges(nodes, List.of());
    };
  }

  private static void join(Simulator sim, SimNode seed, long count) {
    for (long i = 0; i < count; i++) {
      sim.newNode().seeds(seed).start();
    }
  }
}
