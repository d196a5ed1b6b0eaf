package io.gossipblocks.overlay;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A T-Man ring of the nodes' ids, and its judge. */
public record Ring(Simulator sim, Deployment<Overlay<Long>> overlays) {
  static final RankingFunction<Long> SORTED = RankingFunction.ring(Long::compare);

  public static Ring on(Cluster cluster) {
    return on(cluster, settings -> settings);
  }

  static Ring on(Cluster cluster, UnaryOperator<TMan<Long>> tune) {
    return on(cluster, node -> "ring", tune);
  }

  private static Ring on(
      Cluster cluster, Function<SimNode, String> name, UnaryOperator<TMan<Long>> tune) {
    return new Ring(
        cluster.sim(),
        cluster
            .sim()
            .deploy(
                node -> {
                  long id = node.self().id();
                  return node.install(
                      tune.apply(
                          TMan.over(
                              cluster.peers().on(node),
                              name.apply(node),
                              id,
                              Codec.longs(),
                              SORTED)));
                }));
  }

  /** Leaves the ring's channel free on later nodes, by putting them in another overlay. */
  public static Ring onFirst(int nodes, Cluster cluster) {
    return on(cluster, node -> node.index() < nodes ? "ring" : "other", settings -> settings);
  }

  /** Returns whether every node's neighbours are the true two on each side, in order. */
  public boolean isPerfect() {
    List<SimNode> sorted =
        sim.liveNodes().stream()
            .sorted(Comparator.comparing(node -> overlays.on(node).profile()))
            .toList();
    int count = sorted.size();
    for (int i = 0; i < count; i++) {
      int at = i;
      List<Peer> wanted =
          IntStream.of(1, -1, 2, -2)
              .map(step -> Math.floorMod(at + step, count))
              .filter(other -> other != at)
              .distinct()
              .mapToObj(other -> sorted.get(other).self())
              .toList();
      if (!wanted.equals(peersOf(overlays.on(sorted.get(i))))) {
        return false;
      }
    }
    return true;
  }

  boolean isQuiet() {
    return overlays.live().stream().allMatch(Overlay::isQuiet);
  }

  public boolean settlesWithin(int cycles) {
    return sim.runUntil(() -> isQuiet() && isPerfect(), cycles);
  }

  boolean formsWithin(int cycles) {
    return sim.runUntil(this::isPerfect, cycles);
  }

  static List<Peer> peersOf(Overlay<?> overlay) {
    return overlay.neighbours().stream().map(Neighbour::peer).toList();
  }
}
