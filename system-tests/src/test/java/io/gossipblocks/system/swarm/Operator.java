package io.gossipblocks.system.swarm;

import io.gossipblocks.sim.SimNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Does to a cluster what people do on purpose, or after an outage. Some of it takes many cycles.
 */
final class Operator {
  private static final int STEP = 10;
  private static final int MOST_CYCLES_UNREADY = 30;

  private record Return(SimNode node, double at) {}

  private final Cluster cluster;
  private final Storm storm;
  private final Dice dice;
  private final Queue<SimNode> toReplace = new ArrayDeque<>();
  private final List<SimNode> retiring = new ArrayList<>();
  private final List<Return> returns = new ArrayList<>();
  private @Nullable SimNode leaving;
  private @Nullable SimNode starting;
  private double startedAt;

  Operator(Cluster cluster, Storm storm, Dice dice) {
    this.cluster = cluster;
    this.storm = storm;
    this.dice = dice;
  }

  /** Replaces each node in turn, with or without its disk, and waits for the health of the new. */
  void restartRolling() {
    if (toReplace.isEmpty()) {
      toReplace.addAll(storm.staying());
    }
  }

  void scaleUp() {
    storm.grow(Math.min(cluster.size() + STEP, Math.min(300, cluster.plan.size() + STEP)));
  }

  void scaleDown() {
    List<SimNode> staying = new ArrayList<>(storm.staying());
    for (int left = STEP; left > 0 && staying.size() > 1; left--) {
      SimNode node = staying.remove(dice.between(0, staying.size() - 1));
      retiring.add(node);
      storm.leave(node);
    }
  }

  void loseZone() {
    int zone = dice.between(0, 2);
    double back = cluster.now() + dice.between(5, 80);
    storm.staying().stream()
        .filter(node -> node.index() % 3 == zone)
        .forEach(node -> stopUntil(node, back));
  }

  void restartOneByOne() {
    double gap = dice.between(1.0, 1 + 60.0 / Math.max(1, cluster.size()));
    double back = cluster.now();
    for (SimNode node : storm.staying()) {
      back += gap;
      stopUntil(node, back);
    }
  }

  /** Returns whether a node that is down is this operator's to bring back. */
  boolean minds(SimNode node) {
    return node == leaving
        || retiring.contains(node)
        || returns.stream().anyMatch(each -> each.node() == node);
  }

  void onCycle() {
    for (Return each : List.copyOf(returns)) {
      if (each.at() <= cluster.now() && returns.remove(each) && storm.isDown(each.node())) {
        storm.bringBack(each.node());
      }
    }
    for (SimNode node : List.copyOf(retiring)) {
      if (!node.isAlive() && retiring.remove(node) && storm.isDown(node)) {
        storm.bury(node);
      }
    }
    roll();
  }

  private void roll() {
    if (leaving != null && !leaving.isAlive()) {
      starting = storm.isDown(leaving) ? storm.restartLeaver(leaving, dice.chance(0.5)) : null;
      startedAt = cluster.now();
      leaving = null;
    }
    boolean waits =
        starting != null
            && starting.isAlive()
            && !starting.health().isHealthy()
            && cluster.now() - startedAt < MOST_CYCLES_UNREADY;
    toReplace.retainAll(toReplace.isEmpty() ? List.of() : storm.staying());
    if (leaving == null && !waits && !toReplace.isEmpty()) {
      leaving = toReplace.remove();
      storm.leave(leaving);
    }
  }

  private void stopUntil(SimNode node, double back) {
    storm.crash(node);
    returns.add(new Return(node, back));
  }
}
