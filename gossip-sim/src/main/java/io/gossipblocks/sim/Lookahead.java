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
    while (events < batch.size()
        && batch.get(events).time() <= end
        && batch.get(events).isLocal()) {
      events++;
    }
    windowEnd = events == 0 ? start : batch.get(events - 1).time();
    if (events >= MIN_EVENTS) {
      runFirstTurns(batch, events);
    }
  }

  private void runFirstTurns(Batch batch, int events) {
    for (int first = 0; first < events; first += Batch.GROUP) {
      batch.prefetchHosts(first);
      if (first / Batch.GROUP == groups.size()) {
        groups.add(new Turns(scheduler, workers));
      }
      Turns turns = groups.get(first / Batch.GROUP);
      turns.clear();
      for (int i = first; i < Math.min(events, first + Batch.GROUP); i++) {
        SimHost host = Batch.hostOf(batch.get(i));
        if (host != null && host.canRunAhead()) {
          batch.set(i, turns.add(batch.get(i), host));
        }
      }
      turns.start();
    }
    batch.leaveAlone(events);
  }

  /** Waits until no node runs on another thread. */
  void settle() {
    workers.finish();
  }
}
