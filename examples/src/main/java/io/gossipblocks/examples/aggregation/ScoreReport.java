package io.gossipblocks.examples.aggregation;

import static io.gossipblocks.examples.output.Csv.row;

import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.aggregation.Eigenvector;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.input.Graph;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Holds the nodes' scores against the exact ones: each cycle, and in a table, a file and a plot.
 */
public final class ScoreReport {
  private static final int SHOWN = 5;

  private final Experiment experiment;
  private final Placement placement;
  private final Deployment<? extends Centrality> nodes;
  private final Function<Graph, ExactScores> solver;
  private Graph solved;
  private ExactScores exact;

  public ScoreReport(
      Experiment experiment,
      Placement placement,
      Deployment<? extends Centrality> nodes,
      Function<Graph, ExactScores> solver) {
    this.experiment = experiment;
    this.placement = placement;
    this.nodes = nodes;
    this.solver = solver;
    this.solved = placement.graph();
    this.exact = solver.apply(solved);
  }

  /** Returns the L1 error of the scores, and the worst relative error of the eigenvalue. */
  public double[] errors() {
    if (!solved.equals(placement.graph())) {
      solved = placement.graph();
      exact = solver.apply(solved);
    }
    double[] scores = each(ScoreReport::score);
    // A node without a score is off by all of it.
    double distance =
        IntStream.range(0, scores.length)
            .mapToDouble(i -> Math.abs(exact.scores()[i] - (scores[i] >= 0 ? scores[i] : 0)))
            .sum();
    double worst =
        Arrays.stream(each(ScoreReport::eigenvalue))
            .filter(found -> !Double.isNaN(found))
            .map(found -> Math.abs(found / exact.eigenvalue() - 1))
            .max()
            .orElse(Double.NaN);
    boolean hasScores = Arrays.stream(scores).anyMatch(score -> score >= 0);
    return new double[] {hasScores ? distance : Double.NaN, worst};
  }

  /** Returns how many nodes say that their score has settled. */
  public long settled() {
    return nodes.live().stream().filter(Centrality::isSettled).count();
  }

  /** Prints the table, and writes nodes.csv and the plot. The damping is PageRank's, or NaN. */
  public void finish(double damping) {
    boolean isEigenvector = Double.isNaN(damping);
    double[] scores = each(ScoreReport::score);
    double[] eigenvalues = each(ScoreReport::eigenvalue);
    ResultTable table = new ResultTable("", "reached", "exact");
    table.row(
        "nodes with a score", Arrays.stream(scores).filter(x -> x >= 0).count(), scores.length);
    table.row("that say it has settled", settled(), scores.length);
    IntStream.range(0, scores.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -exact.scores()[i]))
        .limit(SHOWN)
        .forEach(i -> table.row("score of " + solved.names().get(i), scores[i], exact.scores()[i]));
    table.row("L1 error of the scores", experiment.last("l1_error"), 0);
    if (isEigenvector) {
      double[] known = Arrays.stream(eigenvalues).filter(x -> x >= 0).toArray();
      table.row("eigenvalue, median node", Statistic.quantile(known, 0.5), exact.eigenvalue());
      table.row("its worst relative error", experiment.last("eigenvalue_error"), 0);
    }
    table.print();
    experiment.csv(
        "nodes.csv",
        "node,score,eigenvalue",
        IntStream.range(0, scores.length)
            .mapToObj(i -> row(solved.names().get(i), scores[i], eigenvalues[i])));

    double[] cycles = experiment.series("cycle");
    Plot errors = new Plot("Convergence", "cycle", "error").logY();
    errors.line("scores (L1)", cycles, experiment.series("l1_error"));
    if (isEigenvector) {
      errors.line("eigenvalue (worst node)", cycles, experiment.series("eigenvalue_error"));
    } else {
      errors.theory(
          "bound for central iteration", cycles, c -> Math.max(1e-16, 2 * Math.pow(damping, c)));
    }
    experiment.plot(
        errors,
        new Plot("Each node's score", "exact", "reached")
            .logX()
            .logY()
            .points("", exact.scores(), scores));
  }

  private double[] each(ToDoubleFunction<Centrality> figure) {
    return placement.nodes().stream().<Centrality>map(nodes::on).mapToDouble(figure).toArray();
  }

  private static double score(Centrality node) {
    return node.score().orElse(Double.NaN);
  }

  private static double eigenvalue(Centrality node) {
    return node instanceof Eigenvector vector ? vector.eigenvalue().orElse(Double.NaN) : Double.NaN;
  }
}
