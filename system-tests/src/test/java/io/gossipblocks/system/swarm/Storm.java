package io.gossipblocks.system.swarm;

import io.gossipblocks.sim.SimNetwork;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Inflicts the plan's faults at random, and in the end does what an operator would. */
final class Storm {
  private final Cluster cluster;
  private final Plan plan;
  private final Simulator sim;
  private final Dice dice;
  private final Consumer<SimNode> loseDisk;
  private final List<Fault> faults;

  /** Nodes that have crashed or are leaving, and whose disks are intact. */
  private final List<SimNode> down = new ArrayList<>();

  private int keySteps;

  Storm(Cluster cluster, Dice dice, Consumer<SimNode> loseDisk) {
    this.cluster = cluster;
    this.plan = cluster.plan;
    this.sim = cluster.sim;
    this.dice = dice;
    this.loseDisk = loseDisk;
    this.faults = List.copyOf(plan.faults());
  }

  void perhapsStrike() {
    if (dice.chance(plan.faultsPerCycle())) {
      inflict(dice.among(faults), cluster.size() == 0 ? cluster.add() : dice.among(cluster.live()));
    }
    if (!down.isEmpty() && dice.chance(0.1)) {
      bringBack(dice.among(down));
    }
    if (dice.chance(0.04)) {
      sim.network().heal();
    }
  }

  private void inflict(Fault fault, SimNode node) {
    Swarm.LOG.debug("cycle {}: {}, {}", (float) cluster.now(), fault, node);
    SimNetwork network = sim.network();
    switch (fault) {
      case LOSS -> network.loss(dice.between(0, plan.isGentle() || dice.chance(0.7) ? 0.2 : 0.9));
      case DUPLICATION -> network.duplication(dice.between(0, 0.5));
      case CLOCK_JUMP ->
          node.shiftClock(Duration.ofSeconds(dice.oneOf(-1, 1) * dice.skewed(1, 40_000_000)));
      case KEY_ROTATION -> rotateKeys();
      case DELAY -> network.delay(Duration.ZERO, plan.cycles(dice.skewed(1, 80) / 20.0));
      case ONE_WAY_CUT -> {
        Predicate<SimNode> side = someNodes(node);
        network.cut((from, to) -> side.test(from) && !side.test(to));
      }
      case PARTITION -> network.partition(someNodes(node));
      case PAUSE -> cluster.pause(node, plan.cycles(dice.skewed(1, 100)));
      case CRASH -> crash(node);
      case MASS_CRASH -> cluster.live().stream().filter(someNodes(node)).forEach(this::crash);
      case LEAVE -> {
        markDown(node);
        node.leave();
      }
      case RESTART -> restart(node);
      case RESTART_ALL ->
          (dice.chance(0.3) ? cluster.live() : List.of(node)).forEach(this::restart);
      case LOST_DISK -> {
        crash(node);
        loseDisk.accept(node);
        bringBack(node);
      }
      case FULL_DISK -> {} // The store's workload has the disks.
      case JOIN -> grow(Math.min(cluster.size() + someCount(), Math.min(300, 2 * plan.size())));
      case CHURN -> {
        for (int i = someCount(); i > 0; i--) {
          replace(dice.among(cluster.live()));
        }
      }
    }
  }

  private int someCount() {
    return dice.between(1, 1 + plan.size() / 8);
  }

  /** Chooses one node, all but one, or a random share, which also sorts those that come later. */
  private Predicate<SimNode> someNodes(SimNode one) {
    long salt = dice.anyLong();
    double share = dice.between(0.2, 0.8);
    return switch (dice.between(0, 5)) {
      case 0 -> node -> node.index() == one.index();
      case 1 -> node -> node.index() != one.index();
      default -> node -> new Dice(salt + node.index()).chance(share);
    };
  }

  /** Takes the next of the three steps, on all nodes. */
  private void rotateKeys() {
    int round = keySteps / 3;
    switch (keySteps++ % 3) {
      case 0 -> cluster.keys.add(Cluster.key(round + 1));
      case 1 -> cluster.keys.use(Cluster.key(round + 1));
      default -> cluster.keys.remove(Cluster.key(round));
    }
  }

  private void markDown(SimNode node) {
    if (!down.contains(node)) {
      down.add(node);
    }
  }

  private void crash(SimNode node) {
    markDown(node);
    node.crash();
  }

  private void restart(SimNode node) {
    crash(node);
    bringBack(node);
  }

  private void bringBack(SimNode node) {
    if (!node.isAlive()) {
      down.remove(node);
      boolean stays = cluster.isVacant(node.self().address()) && dice.chance(0.8);
      SimNode next = stays ? node.restart() : node.restartElsewhere();
      Swarm.LOG.debug("cycle {}: {} is back", (float) cluster.now(), next);
    }
  }

  void replace(SimNode node) {
    bury(node);
    cluster.add();
  }

  private void bury(SimNode node) {
    node.crash();
    down.remove(node);
    loseDisk.accept(node);
  }

  private void grow(int size) {
    while (cluster.size() < size) {
      cluster.add();
    }
  }

  /** Returns whether no node is paused, or on its way out. */
  boolean hasPassed() {
    return cluster.live().stream().noneMatch(node -> cluster.isPaused(node) || down.contains(node));
  }

  /** Restarts some of the dead, and sees that the seeds' addresses answer. */
  void clearUp(int nodesNeeded) {
    for (SimNode node : List.copyOf(down)) {
      if (dice.chance(0.6)) {
        bringBack(node);
      } else {
        bury(node);
      }
    }
    while (cluster.vacantSeed().isPresent()) {
      cluster.add();
    }
    grow(Math.min(nodesNeeded, cluster.everStarted()));
  }
}
