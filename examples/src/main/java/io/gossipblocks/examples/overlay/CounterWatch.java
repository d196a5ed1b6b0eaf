package io.gossipblocks.examples.overlay;

import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.Arrays;
import java.util.LongSummaryStatistics;

/** Follows one counter of every node from cycle to cycle. */
public final class CounterWatch {
  private final Simulator sim;
  private final String counter;
  private long[] totals = {};
  private long[] peaks = {};

  public CounterWatch(Simulator sim, String counter) {
    this.sim = sim;
    this.counter = counter;
  }

  /** Returns by how much the live nodes' counters have grown since the last call. */
  public LongSummaryStatistics growth() {
    LongSummaryStatistics growth = new LongSummaryStatistics();
    for (SimNode node : sim.liveNodes()) {
      int index = node.index();
      if (index >= totals.length) {
        totals = Arrays.copyOf(totals, 2 * index + 1);
        peaks = Arrays.copyOf(peaks, totals.length);
      }
      long step = node.counters().getOrDefault(counter, 0L) - totals[index];
      totals[index] += step;
      peaks[index] = Math.max(peaks[index], step);
      growth.accept(step);
    }
    return growth;
  }

  /** Returns a node's largest growth between two calls. */
  public long peak(SimNode node) {
    return peaks[node.index()];
  }
}
