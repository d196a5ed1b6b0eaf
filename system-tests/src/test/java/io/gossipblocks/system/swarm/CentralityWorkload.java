package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.aggregation.PageRank;
import io.gossipblocks.aggregation.PowerIteration;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** PageRank or the dominant eigenvector of a graph that changes until the faults stop. */
final class CentralityWorkload implements Workload {
  private final Cluster cluster;
  private final Dice dice;
  private final boolean isPageRank;
  private final double damping;
  private final Deployment<Centrality> centralities;
  private double[] exact = {};

  CentralityWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    isPageRank = dice.chance(0.8);
    damping = dice.oneOf(0.85, 0.5);
    centralities =
        cluster.deploy(
            node ->
                isPageRank
                    ? cluster.install(node, PageRank.over(peers.apply(node)).damping(damping))
                    : cluster.install(node, PowerIteration.over(peers.apply(node))));
  }

  @Override
  public void act(SimNode node) {
    link(node);
  }

  /** Gives a node random links, and returns their weights by the targets' places in the cluster. */
  private Map<Integer, Double> link(SimNode node) {
    List<SimNode> live = cluster.live();
    Map<Integer, Double> weights = new TreeMap<>();
    for (int i = isPageRank ? dice.between(0, 2) : 2; i > 0; i--) {
      weights.put(dice.between(0, live.size() - 1), dice.between(0.5, 2));
    }
    if (!isPageRank) {
      // A ring makes the graph strongly connected.
      weights.put((live.indexOf(node) + 1) % live.size(), 1.0);
    }
    Map<Peer, Double> links = new LinkedHashMap<>();
    weights.forEach((place, weight) -> links.put(live.get(place).self(), weight));
    centralities.on(node).setLinks(links);
    return weights;
  }

  @Override
  public void checkSafety(SimNode node) {
    double score = centralities.on(node).score().orElse(0);
    require(score >= 0 && score <= 1, "%s has the score %s", node, score);
  }

  @Override
  public void onCalm() {
    List<Map<Integer, Double>> graph = cluster.live().stream().map(this::link).toList();
    exact = new double[graph.size()];
    Arrays.fill(exact, 1.0 / exact.length);
    for (int step = 0; step < 300; step++) {
      exact = isPageRank ? surf(graph, exact) : multiply(graph, exact);
    }
  }

  /** One step of the random surfer, who jumps anywhere from a node without links. */
  private double[] surf(List<Map<Integer, Double>> graph, double[] x) {
    double[] next = new double[x.length];
    for (int from = 0; from < x.length; from++) {
      double total = graph.get(from).values().stream().mapToDouble(w -> w).sum();
      double share = damping * x[from] / total;
      graph.get(from).forEach((to, weight) -> next[to] += share * weight);
    }
    double jump = (1 - Arrays.stream(next).sum()) / x.length;
    return Arrays.stream(next).map(y -> y + jump).toArray();
  }

  /** Multiplies by the matrix plus the identity, which has the same vector and no period. */
  private static double[] multiply(List<Map<Integer, Double>> graph, double[] x) {
    double[] next = x.clone();
    for (int from = 0; from < x.length; from++) {
      double value = x[from];
      graph.get(from).forEach((to, weight) -> next[to] += value * weight);
    }
    double length = Math.sqrt(Arrays.stream(next).map(y -> y * y).sum());
    return Arrays.stream(next).map(y -> y / length).toArray();
  }

  @Override
  public int patience() {
    return isPageRank ? 150 : 400;
  }

  @Override
  public void checkConverged() {
    double error = 0;
    for (int place = 0; place < exact.length; place++) {
      SimNode node = cluster.live().get(place);
      requireReady(node, centralities.on(node));
      require(!isPageRank || centralities.on(node).isSettled(), "%s has not settled", node);
      error += Math.abs(centralities.on(node).score().orElse(Double.NaN) - exact[place]);
    }
    error /= Arrays.stream(exact).sum();
    require(error < 0.01, "%s is off by %s", isPageRank ? "PageRank" : "the eigenvector", error);
  }
}
