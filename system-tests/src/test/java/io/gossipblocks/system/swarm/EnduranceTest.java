package io.gossipblocks.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Traffic;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class EnduranceTest {
  private static final int NODES = 6;

  /** What the JVM may add to the heap as it links code that runs rarely. */
  private static final int LINKING_BYTES = 200_000;

  /** What the cluster takes while it is used, and nobody comes or goes. */
  private record Footprint(long heapBytes, double bytesPerMessage, double messagesPerCycle) {}

  @Test
  void memoryAndMessagesAreBackWhereTheyBeganAfterThousandsOfNodesHaveComeAndGone() {
    requireFlat(1, 500, 4);
  }

  @Test
  @Tag("soak")
  void memoryAndMessagesStayFlatOverAHundredThousandCyclesOfChurn() {
    requireFlat(10, 10_000, 0.05);
  }

  @Test
  void memoryIsBackWhereItBeganAfterAThousandReinstallsOfEveryBlock() {
    Swarm swarm = new Swarm(Plan.calm(1, 3), false, null);
    reinstall(swarm, 100);
    long before = measure(swarm).heapBytes();
    List<WeakReference<Object>> uninstalled = reinstall(swarm, 1000);
    swarm.idle(20);
    System.gc();
    assertThat(uninstalled).isNotEmpty().allMatch(handle -> handle.refersTo(null));
    uninstalled.clear();
    long after = measure(swarm).heapBytes();
    System.out.printf("%d bytes of heap before the reinstalls, and %d after%n", before, after);
    assertThat(after).isLessThan(before + LINKING_BYTES);
    swarm.requireRecovery();
  }

  /** Uninstalls the sampler, and so all that is built on it, on each node in turn. */
  private static List<WeakReference<Object>> reinstall(Swarm swarm, int times) {
    List<WeakReference<Object>> uninstalled = new LinkedList<>();
    Cluster cluster = swarm.cluster;
    for (int i = 0; i < times; i++) {
      SimNode node = cluster.sim.node(i % cluster.size());
      while (cluster.reinstalls.isChanging(node)) {
        swarm.idle(1);
      }
      List<Object> old = cluster.reinstalls.handlesOf(node);
      cluster.reinstalls.begin(node, old.get(0), cluster.plan.cycles(1), Duration.ZERO);
      swarm.work(1);
      while (cluster.reinstalls.isChanging(node)) {
        swarm.idle(1);
      }
      assertThat(cluster.reinstalls.handlesOf(node))
          .hasSameSizeAs(old)
          .doesNotContainAnyElementsOf(old);
      old.forEach(handle -> uninstalled.add(new WeakReference<>(handle)));
    }
    return uninstalled;
  }

  @Test
  void everyBlockIsWholeAgainAfterAPartitionOfAHundredTimesTheViewsExpiry() {
    requireHealing(4000);
  }

  /** The longest is that of the store's remembered holders, at 600 cycles. */
  @Test
  @Tag("soak")
  void everyBlockIsWholeAgainAfterAPartitionOfAHundredTimesAnyExpiry() {
    requireHealing(60_000);
  }

  /** Both seeds are on one side, so the other must find its way back. */
  private static void requireHealing(int cycles) {
    Swarm swarm = new Swarm(Plan.calm(1, 4), true, null);
    swarm.work(30);
    swarm.simulator().network().partition(swarm.cluster::isSeed);
    swarm.cluster.noteFault(Fault.PARTITION);
    swarm.work(30);
    swarm.simulator().runCycles(cycles);
    swarm.work(30);

    swarm.requireRecovery();
  }

  /** The seeds live throughout, so whatever a node keeps of the dead adds up in them. */
  private static void requireFlat(int stages, int cyclesEach, double replacedEachCycle) {
    Swarm swarm = new Swarm(Plan.calm(1, NODES), false, null);
    churn(swarm, cyclesEach / 10, replacedEachCycle);
    Footprint first = measure(swarm);
    List<Footprint> later = new ArrayList<>();
    for (int stage = 1; stage <= stages; stage++) {
      churn(swarm, cyclesEach, replacedEachCycle);
      later.add(measure(swarm));
    }
    // Printing any sooner would load classes and locales, and so grow the heap.
    System.out.printf("%d nodes in all. At first %s, then%n", swarm.cluster.everStarted(), first);
    later.forEach(System.out::println);
    assertThat(later)
        .allMatch(now -> now.heapBytes() < first.heapBytes() + LINKING_BYTES)
        .allMatch(now -> now.bytesPerMessage() < 1.2 * first.bytesPerMessage())
        .allMatch(now -> now.messagesPerCycle() < 1.2 * first.messagesPerCycle());
    swarm.requireRecovery();
  }

  private static void churn(Swarm swarm, int cycles, double replacedEachCycle) {
    Cluster cluster = swarm.cluster;
    int before = cluster.everStarted();
    for (int cycle = 1; cycle <= cycles; cycle++) {
      while (cluster.everStarted() - before < cycle * replacedEachCycle) {
        SimNode oldest = cluster.live().stream().filter(n -> !cluster.isSeed(n)).findFirst().get();
        swarm.storm.replace(oldest);
      }
      swarm.work(1);
    }
  }

  private static Footprint measure(Swarm swarm) {
    swarm.idle(200);
    Traffic before = swarm.simulator().network().traffic();
    swarm.idle(120);
    Traffic after = swarm.simulator().network().traffic();
    double messages = after.messages() - before.messages();
    long heap = Long.MAX_VALUE;
    // The serial collector leaves dead objects in place, except each fourth time.
    for (int i = 0; i < 4; i++) {
      System.gc();
      heap = Math.min(heap, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }
    Reference.reachabilityFence(swarm);
    return new Footprint(heap, (after.bytes() - before.bytes()) / messages, messages / 120);
  }
}
