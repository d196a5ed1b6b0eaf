package io.gossipblocks.sim;

import io.gossipblocks.api.Node;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A fixed, directed graph on the nodes 0 to n - 1. It can stand in for a {@link PeerSampler}, to
 * study a protocol on a known network, and {@link GraphFigures} measures it. Immutable.
 *
 * <pre>{@code
 * sim.addNodes(1000);
 * Deployment<PeerSampler> peers = Topology.smallWorld(1000, 20, 0.1, seed).deployOn(sim);
 * }</pre>
 *
 * <p>A graph has at most 10,000,000 nodes and, unless it is complete, 100,000,000 links.
 */
public final class Topology {
  static final int MAX_LINKS = 100_000_000;
  private static final int MAX_NODES = 10_000_000;

  private final int size;
  // Null for a complete graph, which needs no table.
  private final int @Nullable [][] links;

  private Topology(int size, int @Nullable [][] links) {
    this.size = size;
    this.links = links;
  }

  /** Returns the graph in which everybody knows everybody: the ideal sampler. */
  public static Topology complete(int nodes) {
    checkSize(nodes, 0);
    return new Topology(nodes, null);
  }

  /** Returns a graph in which each node has one-way links to {@code degree} random others. */
  public static Topology random(int nodes, int degree, long seed) {
    checkSize(nodes, degree);
    Checks.range("degree", degree, 0, nodes - 1);
    return new Topology(nodes, Graphs.random(nodes, degree, new SplittableRandom(seed)));
  }

  /**
   * Returns a Watts-Strogatz graph of two-way links: a ring on which each node is linked to the
   * {@code degree} nearest, an even number, and each link is then moved with the probability {@code
   * rewiring}. With 0 it is a ring lattice.
   */
  public static Topology smallWorld(int nodes, int degree, double rewiring, long seed) {
    checkSize(nodes, degree);
    if (Checks.range("degree", degree, 0, nodes - 1) % 2 != 0) {
      throw new IllegalArgumentException("degree must be even, but is " + degree);
    }
    Checks.range("rewiring", rewiring, 0, 1);
    return new Topology(
        nodes, Graphs.smallWorld(nodes, degree, rewiring, new SplittableRandom(seed)));
  }

  /**
   * Returns a Barabási-Albert graph of two-way links: each node in turn links to {@code links}
   * earlier ones, preferring the well linked. The mean degree is about twice that.
   */
  public static Topology scaleFree(int nodes, int links, long seed) {
    checkSize(nodes, 2L * links);
    Checks.atLeast("links", links, 1);
    return new Topology(nodes, Graphs.scaleFree(nodes, links, new SplittableRandom(seed)));
  }

  /**
   * Returns the graph with these one-way links, each a pair {@code {from, to}}. Repeated links and
   * loops are left out.
   */
  public static Topology fromEdges(int nodes, List<int[]> edges) {
    checkSize(nodes, 0);
    Checks.range("the number of links", edges.size(), 0, MAX_LINKS);
    int[] degrees = new int[nodes];
    for (int[] edge : edges) {
      if (edge.length != 2 || Arrays.stream(edge).anyMatch(end -> end < 0 || end >= nodes)) {
        throw new IllegalArgumentException(
            "an edge must be two nodes from 0 to %s, but is %s"
                .formatted(nodes - 1, Arrays.toString(edge)));
      }
      degrees[edge[0]]++;
    }
    int[][] links = new int[nodes][];
    Arrays.setAll(links, node -> new int[degrees[node]]);
    edges.forEach(edge -> links[edge[0]][--degrees[edge[0]]] = edge[1]);
    Arrays.setAll(links, node -> Graphs.tidy(node, links[node]));
    return new Topology(nodes, links);
  }

  /**
   * Returns a snapshot of an overlay, whose node i is {@code nodes.get(i)}. Links to any other
   * peers, such as the dead, are left out.
   *
   * @param viewOf gives the peers that a node knows
   */
  public static <N extends Node> Topology ofViews(
      List<N> nodes, Function<? super N, List<Peer>> viewOf) {
    Map<Peer, Integer> numbers = new HashMap<>();
    for (int node = 0; node < nodes.size(); node++) {
      numbers.put(nodes.get(node).self(), node);
    }
    int[][] links = new int[nodes.size()][];
    for (int node = 0; node < links.length; node++) {
      IntStream ends =
          viewOf.apply(nodes.get(node)).stream().mapToInt(p -> numbers.getOrDefault(p, -1));
      links[node] = Graphs.tidy(node, ends.filter(end -> end >= 0).toArray());
    }
    return new Topology(links.length, links);
  }

  /** Returns this graph with every link made two-way. */
  public Topology undirected() {
    return links == null ? this : new Topology(size, Graphs.bothWays(links));
  }

  /** Returns the number of nodes. */
  public int size() {
    return size;
  }

  /** Returns the number of links, of which a two-way link is two. */
  public long links() {
    return IntStream.range(0, size).mapToLong(this::degree).sum();
  }

  /** Returns the nodes that a node links to. */
  public int[] neighbours(int node) {
    Checks.range("node", node, 0, size - 1);
    return IntStream.range(0, degree(node)).map(k -> neighbour(node, k)).toArray();
  }

  /**
   * Gives each of a simulator's {@link #size} live nodes a sampler of its neighbours, which sends
   * nothing and is ready at once. Links stay as they are, also to nodes that crash. A node that
   * starts later gets the neighbours of its index modulo the size, and no link leads to it.
   */
  public Deployment<PeerSampler> deployOn(Simulator simulator) {
    List<Peer> peers = simulator.liveNodes().stream().map(Node::self).toList();
    if (peers.size() != size) {
      throw new IllegalArgumentException(
          "the graph has " + size + " nodes, but the simulator has " + peers.size());
    }
    int[] indexes = simulator.liveNodes().stream().mapToInt(SimNode::index).toArray();
    return simulator.deploy(
        node -> {
          int found = Arrays.binarySearch(indexes, node.index());
          int place = found >= 0 ? found : node.index() % size;
          IntFunction<Peer> neighbour = k -> peers.get(neighbour(place, k));
          return node.install(context -> new FixedSampler(context, degree(place), neighbour));
        });
  }

  private int degree(int node) {
    return links == null ? size - 1 : links[node].length;
  }

  private int neighbour(int node, int k) {
    return links == null ? k + (k < node ? 0 : 1) : links[node][k];
  }

  private static void checkSize(int nodes, long degree) {
    Checks.range("nodes", nodes, 1, MAX_NODES);
    Checks.range("the number of links", nodes * Math.max(0, degree), 0, MAX_LINKS);
  }
}
