package io.gossipblocks.examples;

import static io.gossipblocks.examples.aggregation.AggregateReport.current;
import static io.gossipblocks.examples.aggregation.AggregateReport.estimate;
import static io.gossipblocks.examples.aggregation.AggregateReport.result;
import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.aggregation.AggregateReport;
import io.gossipblocks.examples.aggregation.Change;
import io.gossipblocks.examples.aggregation.Partners;
import io.gossipblocks.examples.aggregation.Statistic;
import io.gossipblocks.examples.aggregation.Workload;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Gives each simulated node a value, and lets every node ask for a function of them all. */
@Command(
    name = "aggregate",
    description = "Lets every node find the average, count, a quantile or more of all values.",
    footer = "%nExample: examples/run aggregate --nodes 1000 --function sum --loss 0.2 --out out")
final class AggregateCommand implements Runnable {
  /** What a node remembers of each of up to 256 groups. */
  private static final int BYTES_PER_GROUP = 160;

  private static final int BYTES_PER_NODE = 5000;

  @Parameters(arity = "0..1", paramLabel = "FILE", description = "A table with a node in each row.")
  @Nullable Path file;

  @Option(names = "--column", paramLabel = "NAME", description = "The file's column of values.")
  @Nullable String column;

  @Option(
      names = "--input",
      paramLabel = "KIND",
      description = "The values without a file: peak, uniform or lognormal.")
  Workload input = Workload.UNIFORM;

  @Option(names = "--function", paramLabel = "F", description = "One of " + Statistic.NAMES + ".")
  String function = "average";

  @Option(names = "--epoch", paramLabel = "C", description = "Cycles from one result to the next.")
  int epoch = 30;

  @Option(names = "--graph", paramLabel = "G", description = "Partners: " + Partners.NAMES + ".")
  String graph = "newscast";

  @Option(
      names = "--groups",
      paramLabel = "G",
      description = "Node i aggregates within group i mod G.")
  int groups = 1;

  @Option(names = "--now", description = "After the last cycle, one node asks afresh.")
  boolean now;

  @Option(
      names = "--change",
      paramLabel = "FACTOR@CYCLE",
      converter = Change.Converter.class,
      description = "Multiply every input at the end of that cycle, such as 1.5@40. Repeatable.")
  List<Change> changes = new ArrayList<>();

  @Mixin SimFlags flags = new SimFlags(/* defaultNodes= */ 1000, /* defaultCycles= */ 85);

  @Override
  public void run() {
    BadInput.requireRange("--epoch", epoch, 5, 10_000);
    Statistic statistic = Statistic.named(function);
    double[] values = values();
    BadInput.requireRange("--groups", groups, 1, Limits.MAX_NODES);
    if (groups > 1) {
      Limits.requireNodes(
          values.length, 2L * BYTES_PER_NODE + BYTES_PER_GROUP * Math.min(groups, 256L));
    }
    Change.check(changes, values, flags.cycles());
    // Those who join later take the values again in turn.
    ToDoubleFunction<SimNode> valueOf = node -> values[node.index() % values.length];

    Experiment experiment = new Experiment(flags, values.length);
    Simulator sim = experiment.sim();
    Deployment<PeerSampler> all = Partners.deploy(graph, experiment, values.length, flags.seed());
    Deployment<PeerSampler> peers = groups == 1 ? all : Partners.inGroups(sim, all, groups);
    Deployment<Aggregation> stats =
        sim.deploy(node -> node.install(Aggregation.over(peers.on(node)).epoch(epoch)));
    Consumer<SimNode> publish = node -> stats.on(node).set("x", valueOf.applyAsDouble(node));
    Deployment<Aggregator<? extends Number>> asked =
        sim.deploy(
            node -> {
              publish.accept(node);
              return statistic.ask().apply(stats.on(node), "x");
            });

    AggregateReport report =
        new AggregateReport(
            experiment,
            asked,
            nodes -> statistic.exact().applyAsDouble(nodes.stream().mapToDouble(valueOf).toArray()),
            groups,
            epoch);
    experiment.run(
        cycle -> {
          if (Change.apply(changes, cycle, values)) {
            sim.liveNodes().forEach(publish);
          }
        });
    report.finish(function, function.matches("(?i)average|mean"));
    experiment.nodesCsv(
        "node,input,estimate,result,current",
        node ->
            row(
                node.index(),
                valueOf.applyAsDouble(node),
                estimate(asked.on(node)),
                result(asked.on(node)),
                current(asked.on(node))));
    if (now) {
      report.askNow();
    }
  }

  private double[] values() {
    if (file == null) {
      BadInput.require(column == null, "--column needs a FILE");
      Limits.requireNodes(flags.nodes(), BYTES_PER_NODE);
      return input.values(flags.nodes(), flags.seed());
    }
    BadInput.require(!flags.isGiven("--input"), "give a FILE or --input, but not both");
    double[] values = flags.files().column(file, column).values();
    Limits.requireNodes(flags.nodesFrom(file, values.length), BYTES_PER_NODE);
    return values;
  }
}
