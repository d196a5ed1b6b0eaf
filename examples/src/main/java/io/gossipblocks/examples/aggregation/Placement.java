package io.gossipblocks.examples.aggregation;

import io.gossipblocks.api.Peer;
import io.gossipblocks.examples.input.Graph;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Plays the application that knows each node's links. Every vertex of a graph has a simulated node.
 * When one dies, a joiner takes its place if there is one, and otherwise the links to it go.
 */
public final class Placement {
  private final Graph whole;
  private final Simulator sim;
  private final List<SimNode> hosts;
  private List<SimNode> live = List.of();
  private Graph graph;

  public Placement(Graph whole, Simulator sim) {
    this.whole = whole;
    this.sim = sim;
    this.hosts = new ArrayList<>(sim.liveNodes());
    this.graph = whole;
  }

  /** Returns the graph of the live nodes. */
  public Graph graph() {
    return graph;
  }

  /** Returns the node of each of {@link #graph}'s vertices. */
  public List<SimNode> nodes() {
    return live;
  }

  /** Tells every node its outgoing links, at first and whenever a node has died. */
  public void update(BiConsumer<SimNode, Map<Peer, Double>> setLinks) {
    if (!live.isEmpty() && live.stream().allMatch(SimNode::isAlive)) {
      return;
    }
    int newest = hosts.stream().mapToInt(SimNode::index).max().orElseThrow();
    Iterator<SimNode> joiners = sim.liveNodes().stream().filter(n -> n.index() > newest).iterator();
    hosts.replaceAll(host -> host.isAlive() || !joiners.hasNext() ? host : joiners.next());
    live = hosts.stream().filter(SimNode::isAlive).toList();
    if (live.size() != graph.size() || live.size() != whole.size()) {
      graph = ExactScores.part(whole, vertex -> hosts.get(vertex).isAlive());
    }

    List<Map<Peer, Double>> links = new ArrayList<>();
    live.forEach(node -> links.add(new LinkedHashMap<>()));
    for (int k = 0; k < graph.links(); k++) {
      links.get(graph.from()[k]).put(live.get(graph.to()[k]).self(), graph.weight()[k]);
    }
    for (int vertex = 0; vertex < live.size(); vertex++) {
      setLinks.accept(live.get(vertex), links.get(vertex));
    }
  }
}
