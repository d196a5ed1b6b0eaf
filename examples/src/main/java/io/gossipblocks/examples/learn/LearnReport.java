package io.gossipblocks.examples.learn;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.input.Observations;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Holds the nodes' models against the central one: each cycle, and in a table and a plot. */
public final class LearnReport {
  /** Judging a model takes every row, so in a large run only so many nodes' are judged. */
  private static final int JUDGED = 200;

  private final Experiment experiment;
  private final Problem problem;
  private final Observations data;
  private final Deployment<Learner> learners;
  private final Gaussians central;
  private List<Gaussians> judged = List.of();
  private double worst = Double.NaN;

  /** Adds the columns to cycles.csv. */
  public LearnReport(Experiment experiment, Problem problem, Deployment<Learner> learners) {
    this.experiment = experiment;
    this.problem = problem;
    this.data = problem.data();
    this.learners = learners;
    this.central = problem.central();
    double best = problem.logLikelihood(central);
    experiment.figure("log_likelihood", this::worstLikelihood);
    experiment.figure("central_log_likelihood", () -> best);
  }

  private double worstLikelihood() {
    List<Gaussians> models =
        learners.live().stream().flatMap(each -> each.model().stream()).limit(JUDGED).toList();
    if (!models.equals(judged)) {
      judged = models;
      worst = models.stream().mapToDouble(problem::logLikelihood).min().orElse(Double.NaN);
    }
    return worst;
  }

  /** Prints the table, and writes nodes.csv and the plot. */
  public void finish() {
    int nodes = learners.live().size();
    ResultTable table =
        new ResultTable("", "reached", "central")
            .row("nodes with a model", count(node -> predicted(node) != null), nodes)
            .row("that predict as it does", count(n -> central(n).equals(predicted(n))), nodes);
    if (!data.labels().isEmpty()) {
      table.row(
          "that predict their label",
          count(node -> label(node).equals(predicted(node))),
          count(node -> label(node).equals(central(node))));
    }
    table.row("log-likelihood, worst node", worst, problem.logLikelihood(central)).print();
    experiment.nodesCsv(
        "node,predicted,central,label",
        node -> row(node.index(), predicted(node), central(node), label(node)));
    double[] cycles = experiment.series("cycle");
    double best = experiment.last("central_log_likelihood");
    experiment.plot(
        predictions(),
        new Plot("The worst node's model", "cycle", "log-likelihood of all rows")
            .line("by gossip", cycles, experiment.series("log_likelihood"))
            .theory("central", cycles, cycle -> best));
  }

  /** Shows the rows by their last two features; by their number, if there is only one. */
  private Plot predictions() {
    int y = data.features().size() - 1;
    String across = y == 0 ? "node" : data.features().get(y - 1);
    Plot plot = new Plot("Each node's prediction", across, data.features().get(y));
    for (String name : problem.names()) {
      List<Integer> rows =
          experiment.sim().liveNodes().stream()
              .filter(node -> name.equals(predicted(node)))
              .map(this::rowOf)
              .toList();
      plot.points(
          name,
          rows.stream().mapToDouble(i -> y == 0 ? i : data.rows().get(i)[y - 1]).toArray(),
          rows.stream().mapToDouble(i -> data.rows().get(i)[y]).toArray());
    }
    return plot;
  }

  private long count(Predicate<SimNode> holds) {
    return experiment.sim().liveNodes().stream().filter(holds).count();
  }

  private @Nullable String predicted(SimNode node) {
    Optional<Integer> component = learners.on(node).prediction();
    return component.map(problem.names()::get).orElse(null);
  }

  private String central(SimNode node) {
    return problem.names().get(problem.predict(central, rowOf(node)));
  }

  private String label(SimNode node) {
    return data.labels().isEmpty() ? "" : data.labels().get(rowOf(node));
  }

  private int rowOf(SimNode node) {
    return node.index() % data.rows().size();
  }
}
