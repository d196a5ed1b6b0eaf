package io.gossipblocks.examples;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.examples.input.Observations;
import io.gossipblocks.examples.learn.LearnReport;
import io.gossipblocks.examples.learn.Learner;
import io.gossipblocks.examples.learn.Problem;
import io.gossipblocks.sim.Deployment;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Gives each simulated node one row of a table, and lets all learn the model of the whole. */
@Command(
    name = "learn",
    description = "Lets nodes with one row each learn a classifier, or a Gaussian mixture.",
    footer = "%nExample: examples/run learn flowers.csv --label species --loss 0.1 --out out")
final class LearnCommand implements Runnable {
  enum Method {
    BAYES,
    MIXTURE
  }

  private static final int BYTES_PER_NODE = 6000;
  private static final int BYTES_PER_TERM = 250;

  /** Two epochs make a round of EM, so these are twelve. */
  private static final int CYCLES = 755;

  @Parameters(paramLabel = "FILE", description = "A table with a node in each row.")
  @SuppressWarnings("NullAway.Init") // Picocli requires it.
  Path file;

  @Option(names = "--method", paramLabel = "M", description = "bayes, or mixture for EM.")
  Method method = Method.BAYES;

  @Option(
      names = "--label",
      paramLabel = "COLUMN",
      description = "The column of classes; not needed if only one holds text.")
  @Nullable String label;

  @Option(
      names = "--components",
      paramLabel = "K",
      description = "Those of the mixture, in place of one for each label.")
  @Nullable Integer components;

  @Mixin SimFlags flags = new SimFlags(CYCLES);

  @Override
  public void run() {
    Observations data = flags.files().observations(file, label);
    Problem problem = problem(data);
    int rows = flags.nodesFrom(file, data.rows().size());
    Limits.requireNodes(rows, BYTES_PER_NODE + (long) BYTES_PER_TERM * problem.width());
    if (method == Method.BAYES) {
      flags.defaultCycles(65);
    }

    Experiment experiment = new Experiment(flags, rows);
    Deployment<PeerSampler> peers = experiment.sampler();
    // Those who join later take the rows again in turn.
    Deployment<Learner> learners =
        experiment
            .sim()
            .deploy(
                node ->
                    problem.learner(
                        node.install(Aggregation.over(peers.on(node))), node.index() % rows));
    LearnReport report = new LearnReport(experiment, problem, learners);
    experiment.run();
    report.finish();
  }

  private Problem problem(Observations data) {
    if (method == Method.BAYES) {
      BadInput.require(components == null, "--components is for --method mixture");
      return Problem.bayes(data);
    }
    if (components != null) {
      return Problem.mixture(data, components);
    }
    BadInput.require(
        !data.labels().isEmpty(), "--method mixture needs --label COLUMN or --components K");
    return Problem.mixture(data);
  }
}
