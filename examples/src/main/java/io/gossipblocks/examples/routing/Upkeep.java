package io.gossipblocks.examples.routing;

import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads from the nodes' counters, the dead nodes' too, what their long links cost each cycle. */
public final class Upkeep {
  /** The names of what {@link #sinceLastCycle} returns. */
  public static final String COLUMNS = "links_made,links_dropped,links_joined,link_hops,newcomers";

  private static final List<String> COUNTERS =
      List.of("dht.links-made", "dht.links-dropped", "dht.links-joined", "dht.link-hops");

  private final Map<SimNode, long[]> lastRead = new LinkedHashMap<>();
  private int newcomers;

  public Upkeep(Simulator sim) {
    sim.deploy(
        node -> {
          newcomers++;
          lastRead.put(node, new long[COUNTERS.size()]);
          return node;
        });
    newcomers = 0;
  }

  public double[] sinceLastCycle() {
    double[] growth = new double[COUNTERS.size() + 1];
    lastRead.forEach(
        (node, last) -> {
          Map<String, Long> counters = node.counters();
          for (int i = 0; i < last.length; i++) {
            long now = counters.getOrDefault(COUNTERS.get(i), 0L);
            growth[i] += (double) (now - last[i]);
            last[i] = now;
          }
        });
    lastRead.keySet().removeIf(node -> !node.isAlive());
    growth[COUNTERS.size()] = newcomers;
    newcomers = 0;
    return growth;
  }
}
