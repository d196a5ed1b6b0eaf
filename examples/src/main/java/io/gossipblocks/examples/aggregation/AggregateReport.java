package io.gossipblocks.examples.aggregation;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Result;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Holds the nodes' answers against the exact one: each cycle, and in a table and a plot. With
 * several groups, errors are the worst in any, and the other figures are the first group's.
 */
public final class AggregateReport {
  /** By this factor a cycle the variance shrinks, when each node picks one random partner. */
  private static final double THEORY = 1 / (2 * Math.sqrt(Math.E));

  private static final int MEASURED_CYCLES = 20;
  private static final String NOW_COLUMNS = "value,nodes,millis,messages";

  /** The live nodes of one group, and their exact answer. */
  private record Part(List<SimNode> nodes, double exact) {}

  private final Experiment experiment;
  private final Deployment<Aggregator<? extends Number>> asked;
  private final ToDoubleFunction<List<SimNode>> exactAnswer;
  private final int groupCount;
  private final int epoch;

  /** Adds the columns to cycles.csv. */
  public AggregateReport(
      Experiment experiment,
      Deployment<Aggregator<? extends Number>> asked,
      ToDoubleFunction<List<SimNode>> exactAnswer,
      int groupCount,
      int epoch) {
    this.experiment = experiment;
    this.asked = asked;
    this.exactAnswer = exactAnswer;
    this.groupCount = groupCount;
    this.epoch = epoch;
    experiment.figures(
        "exact,variance,estimate_error,result_error,median_result,current_error",
        () -> {
          List<Part> groups = groups();
          double[] estimates = known(groups.get(0), AggregateReport::estimate);
          double[] results = known(groups.get(0), AggregateReport::result);
          return new double[] {
            groups.get(0).exact(),
            estimates.length == 0 ? Double.NaN : Statistic.variance(estimates),
            worstError(groups, AggregateReport::estimate),
            worstError(groups, AggregateReport::result),
            Statistic.quantile(results, 0.5),
            worstError(groups, AggregateReport::current)
          };
        });
  }

  /** Returns a node's running estimate, or NaN. */
  public static double estimate(Aggregator<? extends Number> node) {
    return node.estimate().map(Number::doubleValue).orElse(Double.NaN);
  }

  /** Returns a node's current value, or NaN. */
  public static double current(Aggregator<? extends Number> node) {
    return node.current().map(Number::doubleValue).orElse(Double.NaN);
  }

  /** Returns a node's last finished value, or NaN. */
  public static double result(Aggregator<? extends Number> node) {
    return node.result()
        .filter(Result::hasValue)
        .map(result -> result.value().doubleValue())
        .orElse(Double.NaN);
  }

  private List<Part> groups() {
    return experiment.sim().liveNodes().stream()
        .collect(
            Collectors.groupingBy(
                node -> node.index() % groupCount, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(nodes -> new Part(nodes, exactAnswer.applyAsDouble(nodes)))
        .toList();
  }

  private double[] known(Part group, ToDoubleFunction<Aggregator<? extends Number>> figure) {
    return group.nodes().stream()
        .map(asked::on)
        .mapToDouble(figure)
        .filter(x -> !Double.isNaN(x))
        .toArray();
  }

  private double worstError(
      List<Part> groups, ToDoubleFunction<Aggregator<? extends Number>> figure) {
    return groups.stream()
        .mapToDouble(group -> worstError(known(group, figure), group.exact()))
        .filter(error -> !Double.isNaN(error))
        .max()
        .orElse(Double.NaN);
  }

  /** The error is relative, unless the exact answer is 0. */
  private static double worstError(double[] values, double exact) {
    double scale = exact == 0 ? 1 : Math.abs(exact);
    return Arrays.stream(values).map(x -> Math.abs(x - exact) / scale).max().orElse(Double.NaN);
  }

  /** Prints the table and writes the plot; only a plain average has a factor in theory. */
  public void finish(String function, boolean followsTheory) {
    ResultTable table =
        new ResultTable(function, "nodes", "lowest", "median", "highest", "exact", "worst error");
    addRow(table, "current value", AggregateReport::current);
    addRow(table, "last result", AggregateReport::result);
    addRow(table, "running estimate", AggregateReport::estimate);
    table.print();
    if (groupCount > 1) {
      System.out.println("The errors are the worst in any group; the rest is the first group's.");
    }

    List<Result<?>> results =
        asked.live().stream().<Result<?>>flatMap(node -> node.result().stream()).toList();
    if (results.isEmpty()) {
      System.out.println("No result yet: an epoch takes " + epoch + " cycles.");
    }
    results.stream()
        .flatMap(result -> result.problem().stream())
        .findFirst()
        .ifPresent(problem -> System.out.println("No value: " + problem + "."));
    double[] variance = experiment.series("variance");
    int last = Math.min(1 + MEASURED_CYCLES, Math.min(epoch - 1, variance.length - 1));
    if (followsTheory && last > 1 && variance[last] > 0) {
      double factor = Math.pow(variance[last] / variance[1], 1.0 / (last - 1));
      new ResultTable("", "reached", "theory")
          .row("variance factor a cycle, cycles 1 to " + last, factor, THEORY)
          .print();
    }
    plot(function, variance);
  }

  private void addRow(
      ResultTable table, String name, ToDoubleFunction<Aggregator<? extends Number>> figure) {
    List<Part> groups = groups();
    double[] values = known(groups.get(0), figure);
    table.row(
        name,
        values.length,
        Statistic.quantile(values, 0),
        Statistic.quantile(values, 0.5),
        Statistic.quantile(values, 1),
        groups.get(0).exact(),
        worstError(groups, figure));
  }

  private void plot(String function, double[] variance) {
    double[] cycles = experiment.series("cycle");
    experiment.plot(
        new Plot("Nodes agree within each epoch", "cycle", "variance of the estimates")
            .logY()
            .line("measured", cycles, variance)
            .theory("averaging in theory: 0.303 a cycle", cycles, c -> inTheory(variance, (int) c)),
        new Plot("Worst node's " + function, "cycle", "relative error (gaps: exact or unknown)")
            .logY()
            .line("running estimate", cycles, experiment.series("estimate_error"))
            .line("last result", cycles, experiment.series("result_error"))
            .line("current value", cycles, experiment.series("current_error")));
  }

  /** Lets one node ask afresh, prints its answer, and writes now.csv. */
  public void askNow() {
    Simulator sim = experiment.sim();
    Part group = groups().get(0);
    double exact = group.exact();
    long before = waveMessages();
    Duration start = sim.elapsed();
    Result<? extends Number> fresh;
    try {
      fresh = sim.await(asked.on(group.nodes().get(0)).now());
    } catch (CompletionException | IllegalStateException e) {
      System.out.println(
          "No fresh answer: " + Objects.requireNonNullElse(e.getCause(), e).getMessage() + ".");
      experiment.csv(
          "now.csv", NOW_COLUMNS, Stream.of(row(null, 0, null, waveMessages() - before)));
      return;
    }
    double millis = sim.elapsed().minus(start).toNanos() / 1e6;
    // The answer is still on its way down the tree.
    sim.runCycles(1);
    long messages = waveMessages() - before;
    double value = fresh.hasValue() ? fresh.value().doubleValue() : Double.NaN;
    int nodes = group.nodes().size();
    new ResultTable("asked afresh", "reached", "exact")
        .row("value", value, exact)
        .row("nodes covered", fresh.nodes(), nodes)
        .row("milliseconds", millis)
        .row("messages a node", (double) messages / nodes)
        .print();
    experiment.csv("now.csv", NOW_COLUMNS, Stream.of(row(value, fresh.nodes(), millis, messages)));
  }

  private long waveMessages() {
    return experiment.sim().liveNodes().stream()
        .mapToLong(node -> node.counters().getOrDefault("aggregation.wave-messages", 0L))
        .sum();
  }

  /** Starts from what was measured after the first cycle of the same epoch. */
  private double inTheory(double[] variance, int cycle) {
    int age = cycle % epoch;
    return age == 0 ? Double.NaN : variance[cycle - age + 1] * Math.pow(THEORY, age - 1);
  }
}
