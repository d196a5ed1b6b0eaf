package io.gossipblocks.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Traffic;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class EnduranceTest {
  private static final int NODES = 6;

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
        .allMatch(now -> now.heapBytes() < first.heapBytes() + 200_000)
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
