package io.gossipblocks.system.swarm;

import io.gossipblocks.sim.SimNetwork;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Inflicts the plan's faults at random, and in the end does what an operator would. */
final class Storm {
  private final Cluster cluster;
  private final Plan plan;
  private final Simulator sim;
  private final Dice dice;
  private final List<Workload> workloads;
  private final Operator operator;
  private final List<Fault> faults;

  /** Nodes that have crashed or are leaving, and whose disks are intact. */
  private final List<SimNode> down = new ArrayList<>();

  private int keySteps;
  private boolean isCut;
  private boolean isLossy;
  private boolean isSlow;
  private double disksSlowUntil;

  Storm(Cluster cluster, Dice dice, List<Workload> workloads) {
    this.cluster = cluster;
    this.plan = cluster.plan;
    this.sim = cluster.sim;
    this.dice = dice;
    this.workloads = workloads;
    this.operator = new Operator(cluster, this, dice);
    this.faults = List.copyOf(plan.faults());
  }

  void perhapsStrike() {
    if (dice.chance(plan.faultsPerCycle())) {
      inflict(dice.among(faults), cluster.size() == 0 ? cluster.add() : dice.among(cluster.live()));
    }
    List<SimNode> untended = down.stream().filter(node -> !operator.minds(node)).toList();
    if (!untended.isEmpty() && dice.chance(0.1)) {
      bringBack(dice.among(untended));
    }
    operator.onCycle();
    cluster.nats.onCycle();
    if (isCut || isLossy || isSlow || cluster.now() < disksSlowUntil || outOfAction() > 1) {
      cluster.noteTrouble();
    }
    if (dice.chance(0.04)) {
      sim.network().heal();
      isCut = false;
    }
  }

  /** Counts the nodes that have crashed, are paused, or lack some blocks. */
  private long outOfAction() {
    return down.stream().filter(node -> cluster.leftAt(node).isEmpty()).count()
        + cluster.live().stream().filter(this::isHeldUp).count();
  }

  private boolean isHeldUp(SimNode node) {
    return cluster.isPaused(node)
        || (faults.contains(Fault.REINSTALL) && cluster.reinstalls.isChanging(node));
  }

  private void inflict(Fault fault, SimNode node) {
    Swarm.LOG.debug("cycle {}: {}, {}", (float) cluster.now(), fault, node);
    SimNetwork network = sim.network();
    cluster.noteFault(fault);
    isCut |= fault == Fault.PARTITION || fault == Fault.ONE_WAY_CUT;
    isSlow |= fault == Fault.DELAY || fault == Fault.NARROW_LINK;
    switch (fault) {
      case LOSS -> lose(dice.between(0, plan.isGentle() || dice.chance(0.7) ? 0.2 : 0.9));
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
      case LEAVE -> leave(node);
      case RESTART -> restart(node);
      case RESTART_ALL ->
          (dice.chance(0.3) ? cluster.live() : List.of(node)).forEach(this::restart);
      case LOST_DISK -> {
        crash(node);
        loseDisk(node);
        bringBack(node);
      }
      case FULL_DISK -> {} // The store's workload has the disks.
      case JOIN -> grow(Math.min(cluster.size() + someCount(), Math.min(300, 2 * plan.size())));
      case CHURN -> {
        for (int i = someCount(); i > 0; i--) {
          replace(dice.among(cluster.live()));
        }
      }
      case NARROW_LINK ->
          cluster.narrow(node, dice.skewed(5_000, 500_000), dice.skewed(1, 60) / 20.0);
      case REINSTALL -> reinstall(node);
      case SUSPENSION -> cluster.suspend(node, plan.cycles(dice.skewed(1, 150)));
      case SLOW_DISK ->
          node.slowOffloads(plan.cycles(dice.skewed(1, 60) / 20.0), slowFor(dice.skewed(5, 60)));
      case STALLED_DISK -> node.stallOffloads(slowFor(dice.skewed(2, 60)));
      case ZONE_OUTAGE -> operator.loseZone();
      case RESTART_ONE_BY_ONE -> operator.restartOneByOne();
      case ROLLING_RESTART -> operator.restartRolling();
      case SCALE_UP -> operator.scaleUp();
      case SCALE_DOWN -> operator.scaleDown();
      case CHANGED_SETTINGS -> {
        workloads.forEach(Workload::changeSettings);
        operator.restartRolling();
      }
    }
  }

  /** The first block is the sampler, with which nearly all others go. */
  private void reinstall(SimNode node) {
    List<Object> handles = cluster.reinstalls.handlesOf(node);
    cluster.judge.note("blocks differ");
    cluster.reinstalls.begin(
        node,
        dice.chance(0.3) ? handles.get(0) : dice.among(handles),
        dice.chance(0.2) ? Duration.ZERO : plan.timing().deadline(),
        dice.chance(0.5) ? Duration.ZERO : plan.cycles(dice.skewed(1, 40)));
  }

  private void lose(double share) {
    sim.network().loss(share);
    isLossy = share > 0.2;
  }

  private Duration slowFor(int cycles) {
    disksSlowUntil = Math.max(disksSlowUntil, cluster.now() + cycles);
    return plan.cycles(cycles);
  }

  private void loseDisk(SimNode node) {
    workloads.forEach(workload -> workload.onDiskLost(node));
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

  boolean isDown(SimNode node) {
    return down.contains(node);
  }

  /** Returns the live nodes that are not leaving. */
  List<SimNode> staying() {
    return cluster.live().stream().filter(node -> !down.contains(node)).toList();
  }

  void leave(SimNode node) {
    markDown(node);
    cluster.leave(node);
  }

  SimNode restartLeaver(SimNode node, boolean keepsDisk) {
    if (!keepsDisk) {
      loseDisk(node);
    }
    return bringBack(node);
  }

  void crash(SimNode node) {
    markDown(node);
    cluster.crash(node);
  }

  private void restart(SimNode node) {
    crash(node);
    bringBack(node);
  }

  /** Returns the node's next life, or the node itself while it is still leaving. */
  SimNode bringBack(SimNode node) {
    if (node.isAlive()) {
      return node;
    }
    down.remove(node);
    boolean stays = cluster.isVacant(node.self().address()) && dice.chance(0.8);
    SimNode next = stays ? node.restart() : node.restartElsewhere();
    Swarm.LOG.debug("cycle {}: {} is back", (float) cluster.now(), next);
    return next;
  }

  void replace(SimNode node) {
    bury(node);
    cluster.add();
  }

  void bury(SimNode node) {
    cluster.crash(node);
    down.remove(node);
    loseDisk(node);
  }

  void grow(int size) {
    while (cluster.size() < size) {
      cluster.add();
    }
  }

  /** Returns whether no node is paused, or on its way out, and no disk is slow. */
  boolean hasPassed() {
    return cluster.now() >= disksSlowUntil
        && cluster.live().stream().noneMatch(node -> isHeldUp(node) || down.contains(node));
  }

  /** Restarts the outdated and some of the dead, and sees that the seeds' addresses answer. */
  void clearUp(int nodesNeeded) {
    cluster.live().stream()
        .filter(node -> workloads.stream().anyMatch(workload -> workload.isOutdated(node)))
        .toList()
        .forEach(this::restart);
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
    while (cluster.nats.needsRelay()) {
      cluster.addDialable();
    }
  }
}
