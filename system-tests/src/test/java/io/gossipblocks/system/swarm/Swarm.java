package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A simulated cluster that runs every block. Safety is checked after each cycle; once the faults
 * stop, every block must converge and then give exact answers.
 */
public final class Swarm {
  static final Logger LOG = LoggerFactory.getLogger("swarm");

  private static final int CYCLES_BETWEEN_LOOKS = 4;

  final Cluster cluster;
  final Storm storm;
  private final Dice dice;
  private final SamplingWorkload sampling;
  private final List<Workload> workloads;

  Swarm(Plan plan, boolean keepsRecords, @Nullable Wiretap wiretap) {
    this(plan, keepsRecords, wiretap, Swarm::everyBlock);
  }

  private Swarm(
      Plan plan,
      boolean keepsRecords,
      @Nullable Wiretap wiretap,
      Function<Swarm, List<Workload>> blocks) {
    dice = new Dice(~plan.seed());
    cluster = new Cluster(plan, keepsRecords, wiretap);
    sampling = new SamplingWorkload(cluster, dice.split());
    workloads = blocks.apply(this);
    storm = new Storm(cluster, dice.split(), workloads);
    for (int i = 0; i < plan.size(); i++) {
      cluster.add();
    }
    LOG.debug("{}", plan);
  }

  private List<Workload> everyBlock() {
    Function<SimNode, PeerSampler> peers = sampling::samplerOf;
    AggregationWorkload aggregation = new AggregationWorkload(cluster, dice.split(), peers);
    DhtWorkload dht = new DhtWorkload(cluster, dice.split(), peers);
    MembershipWorkload members = new MembershipWorkload(cluster, dice.split(), peers);
    return List.of(
        sampling,
        new RuntimeWorkload(cluster, dice.split(), peers),
        new BroadcastWorkload(cluster, dice.split(), peers),
        new SearchWorkload(cluster, dice.split(), peers),
        new MessagingWorkload(cluster, dice.split()),
        aggregation,
        new CentralityWorkload(cluster, dice.split(), peers),
        new TManWorkload(cluster, dice.split(), peers),
        new SlicingWorkload(cluster, dice.split(), peers, aggregation),
        new BuddyCastWorkload(cluster, dice.split(), peers),
        dht,
        members,
        new StoreWorkload(cluster, dice.split(), storeIsOnHashRing() ? members : dht),
        new VivaldiWorkload(cluster, peers),
        new StateWorkload(cluster, new Dice(cluster.plan.seed() + 2), peers),
        new GroupWorkload(cluster, dice.split(), peers));
  }

  private List<Workload> storeAlone() {
    Routers routers =
        storeIsOnHashRing()
            ? new MembershipWorkload(cluster, dice.split(), sampling::samplerOf)
            : new DhtWorkload(cluster, dice.split(), sampling::samplerOf);
    return List.of(sampling, routers, new StoreWorkload(cluster, dice.split(), routers));
  }

  private boolean storeIsOnHashRing() {
    return cluster.judge.keepsRecords() && dice.chance(0.2);
  }

  /** Starts a cluster without faults, whose messages pass through a wiretap. */
  public static Swarm tapped(long seed, int size, Wiretap wiretap) {
    return new Swarm(Plan.calm(seed, size), false, wiretap);
  }

  /** Runs all that a seed stands for. */
  static void run(long seed) {
    new Swarm(Plan.of(seed), true, null).weatherTheStorm();
  }

  /** Runs a seed with the store and the blocks beneath it, which takes a third of the time. */
  static void runStore(long seed) {
    new Swarm(Plan.of(seed), true, null, Swarm::storeAlone).weatherTheStorm();
  }

  private void weatherTheStorm() {
    work(dice.oneOf(0, 15));
    for (int cycle = 0; cycle < cluster.plan.stormCycles(); cycle++) {
      withinThisCycle(storm::perhapsStrike);
      work(1);
    }
    requireRecovery();
  }

  /** Returns the simulator, for a test that drives it. */
  public Simulator simulator() {
    return cluster.sim;
  }

  /** Runs some cycles, in each of which every block is used. */
  public void work(int cycles) {
    for (int cycle = 0; cycle < cycles; cycle++) {
      for (Workload workload : workloads) {
        withinThisCycle(() -> act(workload));
      }
      idle(1);
    }
  }

  private void act(Workload workload) {
    SimNode node = cluster.size() == 0 ? null : dice.among(cluster.live());
    if (node != null && !cluster.isPaused(node)) {
      workload.act(node);
    }
  }

  private void withinThisCycle(Runnable task) {
    cluster.sim.schedule(cluster.plan.cycles(dice.between(0.0, 1.0)), task);
  }

  void idle(int cycles) {
    for (int cycle = 0; cycle < cycles; cycle++) {
      cluster.sim.runCycles(1);
      cluster.judge.review(cluster::isPaused);
      // In a large cluster a look at every node would cost more than the cycle.
      for (int looks = Math.min(4, cluster.size()); looks > 0; looks--) {
        SimNode node = dice.among(cluster.live());
        workloads.forEach(workload -> workload.checkSafety(node));
      }
    }
  }

  /** Ends the faults, and requires every block to converge and to work. */
  public void requireRecovery() {
    cluster.mendNetwork();
    for (int cycles = 0; !storm.hasPassed(); cycles++) {
      require(cycles < 400, "a node never finishes leaving");
      idle(1);
    }
    storm.clearUp(workloads.stream().mapToInt(Workload::nodesNeeded).max().orElseThrow());
    workloads.forEach(Workload::onCalm);
    LOG.debug("cycle {}: calm, with {}", (float) cluster.now(), cluster.live());
    awaitConvergence(List.of(sampling));
    LOG.debug("cycle {}: the samplers have converged", (float) cluster.now());
    awaitConvergence(workloads);
    for (SimNode node : cluster.live()) {
      require(
          cluster.size() == 1 || node.health().isHealthy(), "%s reports %s", node, node.health());
    }
    while (cluster.judge.isWaiting()) {
      idle(1);
    }
    for (Workload workload : workloads) {
      blame(workload, "does not work after the faults", workload::exercise);
    }
    idle(1);
  }

  /** Waits until all have converged at once, each within its own patience. */
  private void awaitConvergence(List<Workload> awaited) {
    for (int cycles = 0; ; cycles += CYCLES_BETWEEN_LOOKS) {
      boolean allHave = true;
      for (Workload workload : awaited) {
        if (cycles >= workload.patience()) {
          blame(workload, "has not converged in " + cycles + " cycles", workload::checkConverged);
        }
        // A check may first have to ask something, so it is begun in time whoever else is behind.
        if (allHave || 2 * cycles >= workload.patience()) {
          allHave &= workload.hasConverged();
        }
      }
      if (allHave) {
        return;
      }
      idle(CYCLES_BETWEEN_LOOKS);
    }
  }

  private static void blame(Workload workload, String what, Runnable check) {
    try {
      check.run();
    } catch (AssertionError | CompletionException e) {
      String block = workload.getClass().getSimpleName().replace("Workload", "");
      throw new AssertionError(block + " " + what + ": " + e.getMessage(), e);
    }
  }
}
