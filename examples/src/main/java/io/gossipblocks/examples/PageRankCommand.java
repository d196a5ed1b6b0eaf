package io.gossipblocks.examples;

import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.aggregation.PageRank;
import io.gossipblocks.aggregation.PowerIteration;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.examples.aggregation.ExactScores;
import io.gossipblocks.examples.aggregation.Placement;
import io.gossipblocks.examples.aggregation.ScoreReport;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.experiment.SimFlags;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Graph;
import io.gossipblocks.examples.input.Limits;
import io.gossipblocks.sim.Deployment;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs a node for each vertex of a graph, which knows only its own outgoing links. */
@Command(
    name = "pagerank",
    description = "Lets each node of a graph find its PageRank, or its part of the eigenvector.",
    footer = "%nExample: examples/run pagerank links.txt --loss 0.1 --out out")
final class PageRankCommand implements Runnable {
  private static final int BYTES_PER_NODE = 10_000;
  private static final int MAX_LINKS = 1 << 20;

  @Parameters(
      paramLabel = "FILE",
      description = "An edge list or Matrix Market file; (i, j) means that i links to j.")
  @SuppressWarnings("NullAway.Init") // Picocli requires it.
  Path file;

  @Option(names = "--transpose", description = "Read (i, j) as j links to i.")
  boolean transpose;

  @Option(names = "--damping", paramLabel = "D", description = "The chance of following a link.")
  double damping = 0.85;

  @Option(
      names = "--eigenvector",
      description = "Find the dominant eigenpair of the largest strongly connected part instead.")
  boolean eigenvector;

  @Mixin SimFlags flags = new SimFlags(/* defaultCycles= */ 200);

  @Override
  public void run() {
    BadInput.requireRange("--damping", damping, 0, 0.99);
    BadInput.require(
        !eigenvector || !flags.isGiven("--damping"),
        "--damping is for PageRank, not --eigenvector");
    Graph read = flags.files().graph(file);
    Graph directed = transpose ? read.transposed() : read;
    Graph graph = eigenvector ? ExactScores.core(directed) : directed;
    Limits.requireNodes(flags.nodesFrom(file, graph.size()), BYTES_PER_NODE);

    Experiment experiment = new Experiment(flags, graph.size());
    Deployment<PeerSampler> peers = experiment.sampler();
    Deployment<Centrality> nodes =
        experiment.sim().deploy(node -> node.install(block(peers.on(node))));

    Placement placement = new Placement(graph, experiment.sim());
    ScoreReport report = new ScoreReport(experiment, placement, nodes, this::exact);
    experiment.figures(
        "l1_error,eigenvalue_error",
        () -> {
          placement.update((node, links) -> nodes.on(node).setLinks(links));
          return report.errors();
        });
    experiment.figure("settled", report::settled);
    experiment.run();
    report.finish(eigenvector ? Double.NaN : damping);
  }

  private Protocol<? extends Centrality> block(PeerSampler peers) {
    return eigenvector
        ? PowerIteration.over(peers).maxLinks(MAX_LINKS)
        : PageRank.over(peers).damping(damping).maxLinks(MAX_LINKS);
  }

  private ExactScores exact(Graph graph) {
    return eigenvector ? ExactScores.eigenvector(graph) : ExactScores.pageRank(graph, damping);
  }
}
