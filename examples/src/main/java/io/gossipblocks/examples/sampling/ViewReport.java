package io.gossipblocks.examples.sampling;

import static io.gossipblocks.examples.output.ResultTable.percent;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.experiment.Experiment;
import io.gossipblocks.examples.output.Plot;
import io.gossipblocks.examples.output.ResultTable;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.GraphFigures;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Topology;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Follows the graph of the views, and one node's samples, and sets them beside pure chance. */
public final class ViewReport {
  /** Paths and clustering cost several times as much as the cycle that they measure. */
  private static final int COSTLY_EVERY = 5;

  /** One in a hundred normal draws is more than this many deviations above the mean. */
  private static final double Z_99 = 2.326;

  private final Experiment experiment;
  private final Simulator sim;
  private final Deployment<PeerSampler> peers;
  private final int cycles;
  private final int viewSize;
  private final int samplesPerCycle;
  private final Map<Peer, Integer> timesSampled = new HashMap<>();
  private int cycle;

  /** Adds its figures to an experiment that has not run yet. */
  public ViewReport(
      Experiment experiment,
      Deployment<PeerSampler> peers,
      int cycles,
      int viewSize,
      int samplesPerCycle) {
    this.experiment = experiment;
    this.sim = experiment.sim();
    this.peers = peers;
    this.cycles = cycles;
    this.viewSize = viewSize;
    this.samplesPerCycle = samplesPerCycle;
    experiment.figures(
        "in_degree_sd,components,largest,views_with_dead,clustering,path_length", this::endCycle);
  }

  private double[] endCycle() {
    int now = cycle++;
    if (2 * now > cycles) {
      for (int i = 0; i < samplesPerCycle; i++) {
        peers.on(observer()).sample().ifPresent(peer -> timesSampled.merge(peer, 1, Integer::sum));
      }
    }
    double[] figures = new double[6];
    Arrays.fill(figures, Double.NaN);
    if (experiment.writesFiles()) {
      GraphFigures graph = measure();
      int[] components = graph.components();
      figures[0] = graph.inDegreeSpread();
      figures[1] = components.length;
      figures[2] = Arrays.stream(components).max().orElse(0);
      figures[3] = viewsWithDead();
      if (now % COSTLY_EVERY == 0 || now == cycles) {
        figures[4] = graph.clustering();
        figures[5] = graph.pathLength();
      }
    }
    return figures;
  }

  /** Prints the table, and draws the plot. */
  public void show() {
    int live = sim.liveNodes().size();
    GraphFigures views = measure();
    GraphFigures ideal = GraphFigures.of(Topology.random(live, Math.min(viewSize, live - 1), 1));
    int[] components = views.components();
    double chanceBound = 1 + Z_99 * Math.sqrt(2.0 / Math.max(1, live - 2));
    new ResultTable("", "reached", "random graph")
        .row("live nodes", live, live)
        .row("components", components.length, ideal.components().length)
        .row("in the largest", percent(components[0] / (double) live), percent(1))
        .row("views with a dead node", viewsWithDead(), 0)
        .row("in-degree, mean", views.inDegree().getAverage(), ideal.inDegree().getAverage())
        .row("in-degree, deviation", views.inDegreeSpread(), ideal.inDegreeSpread())
        .row("in-degree, least", views.inDegree().getMin(), ideal.inDegree().getMin())
        .row("in-degree, most", views.inDegree().getMax(), ideal.inDegree().getMax())
        .row("clustering", views.clustering(), ideal.clustering())
        .row("path length", views.pathLength(), ideal.pathLength())
        .row(
            "samples' chi-square / df", chiSquare(), "below " + Math.round(chanceBound * 1e3) / 1e3)
        .print();

    double[] counts = histogram(views);
    double[] idealCounts = histogram(ideal);
    experiment.plot(
        new Plot("In-degrees at the end", "views that hold a node", "nodes")
            .bars("views", Plot.indices(counts.length), counts)
            .theory("random graph", Plot.indices(idealCounts.length), d -> idealCounts[(int) d]),
        course("Spread of in-degrees", "deviation", "in_degree_sd", ideal.inDegreeSpread()),
        course("Clustering", "coefficient", "clustering", ideal.clustering()));
  }

  private Plot course(String title, String unit, String column, double ideal) {
    double[] all = experiment.series(column);
    double[] x = Arrays.stream(Plot.indices(all.length)).filter(c -> all[(int) c] > 0).toArray();
    return new Plot(title, "cycle", unit)
        .logY()
        .line("views", x, Arrays.stream(x).map(c -> all[(int) c]).toArray())
        .theory("random graph", x, c -> ideal);
  }

  private GraphFigures measure() {
    return GraphFigures.of(Topology.ofViews(sim.liveNodes(), node -> peers.on(node).view()));
  }

  private int viewsWithDead() {
    return (int)
        peers.live().stream().filter(p -> !p.view().stream().allMatch(sim::isAlive)).count();
  }

  private SimNode observer() {
    return sim.liveNodes().get(sim.liveNodes().size() / 2);
  }

  /** Compares the samples of the run's second half with equal shares for the other live nodes. */
  private double chiSquare() {
    SimNode observer = observer();
    int[] counts =
        sim.liveNodes().stream()
            .filter(node -> !node.equals(observer))
            .mapToInt(node -> timesSampled.getOrDefault(node.self(), 0))
            .toArray();
    double mean = Arrays.stream(counts).average().orElse(0);
    double sum = Arrays.stream(counts).mapToDouble(n -> (n - mean) * (n - mean) / mean).sum();
    return counts.length < 2 ? Double.NaN : sum / (counts.length - 1);
  }

  private static double[] histogram(GraphFigures graph) {
    double[] counts = new double[graph.inDegree().getMax() + 1];
    Arrays.stream(graph.inDegrees()).forEach(degree -> counts[degree]++);
    return counts;
  }
}
