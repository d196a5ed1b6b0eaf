package io.gossipblocks.examples;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.distinct.DistinctCount;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.util.LongSummaryStatistics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "distinct",
    description = "Counts distinct visitors, with a standard error of 3.3%%, by a custom protocol.",
    footer = "%nExample: examples/run distinct --nodes 1000 --loss 0.2 --out out")
final class DistinctCommand implements Runnable {
  private static final int VISITS_EACH = 3;

  @Mixin SimFlags flags = new SimFlags(1000, 20);

  @Option(names = "--visitors", paramLabel = "N", description = "Each visits three random nodes.")
  int visitors = 50_000;

  @Override
  public void run() {
    BadInput.requireRange("--visitors", visitors, 0, 1_000_000);
    Experiment experiment = new Experiment(flags, flags.nodes());
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<DistinctCount> counts =
        sim.deploy(node -> node.install(DistinctCount.over(peers.on(node))));
    for (int visit = 0; visit < VISITS_EACH * visitors; visit++) {
      counts.on(sim.randomNode()).add("visitor " + visit % visitors);
    }

    experiment.figures("lowest,highest", () -> range(counts));
    experiment.run();

    new ResultTable("", "reached", "exact")
        .row("lowest estimate", experiment.last("lowest"), visitors)
        .row("highest estimate", experiment.last("highest"), visitors)
        .print();
    experiment.nodesCsv("node,estimate", node -> row(node.index(), counts.on(node).estimate()));
    double[] cycles = experiment.series("cycle");
    experiment.plot(
        new Plot("The nodes' estimates", "cycle", "distinct visitors")
            .line("highest", cycles, experiment.series("highest"))
            .line("lowest", cycles, experiment.series("lowest"))
            .theory("exact", cycles, cycle -> visitors));
  }

  private static double[] range(Deployment<DistinctCount> counts) {
    LongSummaryStatistics all =
        counts.live().stream().mapToLong(DistinctCount::estimate).summaryStatistics();
    return all.getCount() == 0
        ? new double[] {Double.NaN, Double.NaN}
        : new double[] {(double) all.getMin(), (double) all.getMax()};
  }
}
