package io.gossipblocks.system.swarm;

import io.gossipblocks.sim.NewNode;
import io.gossipblocks.sim.SimNat;
import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Puts the plan's share of the nodes behind NATs, some behind the same, and restarts those. */
final class Nats {
  private final Cluster cluster;
  private final Dice dice;
  private final List<SimNat> routers = new ArrayList<>();
  private List<SimNode> dialable = List.of();

  Nats(Cluster cluster) {
    this.cluster = cluster;
    this.dice = new Dice(cluster.plan.seed() + 4).split();
  }

  void place(NewNode node) {
    if (!dice.chance(cluster.plan.natShare())) {
      return;
    }
    if (routers.isEmpty() || dice.chance(0.7)) {
      routers.add(cluster.sim.newNat(dice.chance(0.3) ? SimNat.Kind.SYMMETRIC : SimNat.Kind.CONE));
      node.behind(routers.get(routers.size() - 1));
    } else {
      node.behind(dice.among(routers));
    }
  }

  void onCycle() {
    if (routers.isEmpty()) {
      return;
    }
    // A router's restart cuts off what comes in, until its nodes have sent again.
    if (cluster.plan.faults().contains(Fault.ONE_WAY_CUT) && dice.chance(0.1)) {
      Swarm.LOG.debug("cycle {}: a router forgets its mappings", (float) cluster.now());
      dice.among(routers).forgetMappings();
      note(Fault.ONE_WAY_CUT);
    }
    List<SimNode> before = dialable;
    dialable = cluster.live().stream().filter(this::canRelay).toList();
    if (dialable.isEmpty() || (!before.isEmpty() && Collections.disjoint(before, dialable))) {
      note(Fault.PARTITION);
    }
  }

  /** A relay forwards at most half its cap, which is enough for the blocks of a few nodes only. */
  boolean needsRelay() {
    return cluster.plan.bytesPerCycle() > 0
        && cluster.size() > 5 * cluster.live().stream().filter(SimNode::isDialable).count();
  }

  private boolean canRelay(SimNode node) {
    return node.isDialable() && !cluster.isPaused(node) && cluster.leftAt(node).isEmpty();
  }

  private void note(Fault fault) {
    cluster.noteFault(fault);
    cluster.noteTrouble();
  }
}
