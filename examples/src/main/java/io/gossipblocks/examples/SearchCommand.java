package io.gossipblocks.examples;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.sampling.SearchLog;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.Searcher;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "search",
    description = "Looks for items that a few random nodes have, one search after the other.",
    footer = "%nExample: examples/run search --method walk --copies 0.01 --out out")
final class SearchCommand implements Runnable {
  enum Method {
    FLOOD,
    WALK
  }

  @Option(names = "--method", description = "flood or walk.")
  Method method = Method.FLOOD;

  @Option(names = "--copies", paramLabel = "SHARE", description = "Nodes that have each item.")
  double copies = 0.01;

  @Mixin SimFlags flags = new SimFlags(1000, 200);

  private final BitSet holders = new BitSet();

  @Override
  public void run() {
    BadInput.requireRange("--copies", copies, 0, 1);
    Experiment experiment = new Experiment(flags, flags.nodes());
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<Searcher<String>> searchers =
        sim.deploy(
            node -> {
              Predicate<String> has = item -> holders.get(node.index());
              return node.install(Search.over(peers.on(node), Codec.utf8(), has));
            });

    SearchLog log = new SearchLog(experiment);
    experiment.run(
        cycle -> {
          if (log.isIdle() && cycle < flags.cycles()) {
            placeCopies(sim);
            Searcher<String> searcher = searchers.on(sim.randomNode());
            log.follow(method == Method.FLOOD ? searcher.flood("item") : searcher.walk("item"));
          }
        });
    log.show(holders.cardinality());
  }

  /** Gives the item to the share of the live nodes, and to one if that share rounds to none. */
  private void placeCopies(Simulator sim) {
    List<SimNode> live = sim.liveNodes();
    holders.clear();
    sim.random()
        .ints(0, live.size())
        .distinct()
        .limit(copies == 0 ? 0 : Math.max(1, Math.round(copies * live.size())))
        .forEach(i -> holders.set(live.get(i).index()));
  }
}
