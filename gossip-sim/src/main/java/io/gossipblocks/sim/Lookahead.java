package io.gossipblocks.sim;

import java.util.ArrayList;
import java.util.List;

/**
 * Runs the turns of different nodes at once, by conservative parallel simulation.
 *
 * <p>No datagram arrives sooner than the network's least delay. So within a window of that length,
 * nothing that other nodes do can change a node's first turn. Those turns are run ahead, in any
 * order and on any thread, and each {@link Turns.Turn} takes its event's place in the queue. The
 * scheduler meanwhile goes through the window as ever: it applies the turns' effects, and runs what
 * remains, which is nodes' further turns and, once no turn is running, all listeners. The network
 * thus draws the same numbers in the same order, however many threads there are.
 */
final class Lookahead {
  /** Fewer events than this are not worth handing to another thread. */
  private static final int MIN_EVENTS = 2 * Batch.GROUP;

  private final Workers workers;
  private final Scheduler scheduler;
  private final SimNetwork network;
  private final List<Turns> groups = new ArrayList<>();

  private long windowEnd = -1;

  Lookahead(int threads, Scheduler scheduler, SimNetwork network) {
    this.scheduler = scheduler;
    this.workers = new Workers(threads);
    this.network = network;
  }

  /** Runs the window that begins with a batch's next event, unless that lies in the last window. */
  void run(Batch batch, long limit) {
    long start = batch.nextTime();
    if (start <= windowEnd || start > limit || batch.size() < MIN_EVENTS) {
      return;
    }
    long end = Math.min(limit, start + network.leastDelay());
    int events = 0;
    for (int group = 0; events == group * Batch.GROUP && events < batch.size(); group++) {
      batch.prefetchHosts(events);
      int count = countLocal(batch, events, end);
      windowEnd = events + count == 0 ? start : batch.get(events + count - 1).time();
      if (group == 0 && count < Batch.GROUP) {
        return;
      }
      runFirstTurns(batch, group, count);
      events += count;
    }
    batch.leaveAlone(events);
  }

  /** Returns how many events of a group are in the window, before any that is not one node's. */
  private static int countLocal(Batch batch, int first, long end) {
    int most = Math.min(Batch.GROUP, batch.size() - first);
    int count = 0;
    while (count < most
        && batch.get(first + count).time() <= end
        && batch.get(first + count).isLocal()) {
      count++;
    }
    return count;
  }

  private void runFirstTurns(Batch batch, int group, int count) {
    if (group == groups.size()) {
      groups.add(new Turns(scheduler, workers));
    }
    Turns turns = groups.get(group);
    turns.clear();
    for (int i = group * Batch.GROUP; i < group * Batch.GROUP + count; i++) {
      SimHost host = Batch.hostOf(batch.get(i));
      if (host != null && host.canRunAhead()) {
        batch.set(i, turns.add(batch.get(i), host));
      }
    }
    turns.start();
  }

  /** Waits until no node runs on another thread. */
  void settle() {
    workers.finish();
  }
}
