package io.gossipblocks.examples;

import static io.gossipblocks.examples.output.Csv.row;
import static io.gossipblocks.examples.output.ResultTable.percent;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.examples.overlay.SliceSurvey;
import io.gossipblocks.overlay.QuantileSlicing;
import io.gossipblocks.overlay.Slicer;
import io.gossipblocks.overlay.SwapSlicing;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "slice",
    description = "Lets each node find which slice of the cluster its value is in.",
    footer = "%nExample: examples/run slice --nodes 2000 --method swap --out out")
final class SliceCommand implements Runnable {
  enum Method {
    SWAP,
    QUANTILE
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "A table with a node per row. Without one the values are log-normal.")
  @Nullable Path file;

  @Option(names = "--column", paramLabel = "NAME", description = "The file's column of values.")
  @Nullable String column;

  @Option(names = "--slices", paramLabel = "K", description = "How many equal slices.")
  int slices = 10;

  @Option(names = "--method", description = "swap or quantile.")
  Method method = Method.QUANTILE;

  @Mixin SimFlags flags = new SimFlags(1000, 185);

  @Override
  public void run() {
    BadInput.requireRange("--slices", slices, 1, 10_000);
    BadInput.require(file != null || column == null, "--column needs a FILE");
    double[] given = file == null ? new double[0] : flags.files().column(file, column).values();
    int nodes = file == null ? flags.nodes() : flags.nodesFrom(file, given.length);
    Limits.requireNodes(nodes, 20_000);
    Experiment experiment = new Experiment(flags, nodes);
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<Double> values = sim.deploy(node -> value(given, node.index(), sim.random()));
    Deployment<Slicer> slicers = sim.deploy(node -> install(node, peers.on(node), values.on(node)));

    SliceSurvey survey = new SliceSurvey(sim, values, slicers, slices);
    experiment.figures(SliceSurvey.COLUMNS, survey::measure);
    experiment.run();
    report(experiment, survey);
    experiment.nodesCsv(
        "node,input,slice,rank",
        node ->
            row(node.index(), values.on(node), slicers.on(node).slice(), slicers.on(node).rank()));
  }

  private Slicer install(Node node, PeerSampler peers, double value) {
    if (method == Method.SWAP) {
      return node.install(SwapSlicing.over(peers, value).slices(slices));
    }
    Aggregation stats = node.install(Aggregation.over(peers));
    stats.set("value", value);
    return node.install(QuantileSlicing.over(stats.ranks("value"), value).slices(slices));
  }

  /** A node that joins later gets the value of a random row. */
  private static double value(double[] given, int index, RandomGenerator random) {
    return given.length == 0
        ? Math.exp(random.nextGaussian())
        : given[index < given.length ? index : random.nextInt(given.length)];
  }

  private void report(Experiment experiment, SliceSurvey survey) {
    double live = experiment.last("live");
    double[] sizes = Arrays.stream(survey.sizes()).sorted().toArray();
    ResultTable table =
        new ResultTable("", "reached", "exact")
            .row("in a wrong slice", percent(experiment.last("wrong")), "0%")
            .row("without a slice yet", percent(experiment.last("unknown")), "0%")
            .row("smallest slice", sizes[0], Math.floor(live / slices))
            .row("largest slice", sizes[slices - 1], Math.ceil(live / slices));
    if (method == Method.SWAP) {
      table.row("wrong through the draw alone", percent(survey.floor()), "0%");
    }
    table.print();
    double[] cycles = experiment.series("cycle");
    experiment.plot(
        new Plot("Nodes not in their slice", "cycle", "share of nodes")
            .line("wrong slice", cycles, experiment.series("wrong"))
            .line("no slice yet", cycles, experiment.series("unknown")),
        survey.drawSizes());
  }
}
