package io.gossipblocks.examples;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.apps.LoadMonitor;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "monitor",
    description = "Watches the mean and highest load from one node, while every tenth node surges.",
    footer = "%nExample: examples/run monitor --nodes 300 --surge 40 --loss 0.1 --out out")
final class MonitorCommand implements Runnable {
  @Mixin SimFlags flags = new SimFlags(300, 90);

  @Option(names = "--surge", paramLabel = "CYCLE", description = "When those loads rise by 0.5.")
  int surge = 40;

  private @Nullable SimNode watcher;
  private boolean surging;
  private double seenMean = Double.NaN;
  private double seenHighest = Double.NaN;

  @Override
  public void run() {
    BadInput.require(surge >= 0, "--surge must be at least 0, but is " + surge);
    Experiment experiment = new Experiment(flags, flags.nodes());
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<LoadMonitor> monitors = sim.deploy(node -> new LoadMonitor(node, peers.on(node)));

    experiment.figures("mean,highest,true_mean,true_highest", () -> figures(sim));
    experiment.run(
        cycle -> {
          surging = cycle >= surge;
          sim.liveNodes().forEach(node -> monitors.on(node).report(load(node)));
          if (watcher == null || !watcher.isAlive()) {
            watcher = sim.randomNode();
            monitors
                .on(watcher)
                .watch(mean -> seenMean = mean, busiest -> seenHighest = busiest.value());
          }
        });

    new ResultTable("", "reached", "exact")
        .row("mean load", experiment.last("mean"), experiment.last("true_mean"))
        .row("highest load", experiment.last("highest"), experiment.last("true_highest"))
        .print();
    experiment.nodesCsv("node,load", node -> row(node.index(), load(node)));
    experiment.plot(plot(experiment, "mean"), plot(experiment, "highest"));
  }

  private double load(SimNode node) {
    double usual = 0.1 + 0.05 * (node.index() % 7);
    return surging && node.index() % 10 == 0 ? usual + 0.5 : usual;
  }

  private double[] figures(Simulator sim) {
    DoubleSummaryStatistics truth =
        sim.liveNodes().stream().mapToDouble(this::load).summaryStatistics();
    return new double[] {seenMean, seenHighest, truth.getAverage(), truth.getMax()};
  }

  private static Plot plot(Experiment experiment, String figure) {
    double[] cycles = experiment.series("cycle");
    double[] truth = experiment.series("true_" + figure);
    return new Plot("The " + figure + " load", "cycle", "load")
        .line("as the watcher sees it", cycles, experiment.series(figure))
        .theory("true", cycles, cycle -> truth[(int) cycle]);
  }
}
