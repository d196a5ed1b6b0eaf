package io.gossipblocks.benchmarks.storage;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;

/** Weighs the tombstones of one node with the default storage. */
public final class TombstoneTrial {
  private static final int KEY_BYTES = 20;

  private TombstoneTrial() {}

  public static void main(String[] arguments) {
    Trial.run(() -> measure(Trial.scaled(500_000, 5000)));
  }

  private static void measure(int keys) {
    Simulator sim = Simulator.builder().build();
    SimNode node = sim.addNode();
    DhtRouter router = node.install(Symphony.over(node.install(Newscast.create())));
    KeyValueStore<byte[]> store = node.install(ReplicatedStore.over(router));
    sim.await(store.ready());

    long before = Probe.liveHeapBytes();
    for (int i = 0; i < keys; i++) {
      sim.await(store.delete(String.format("%0" + KEY_BYTES + "d", i)));
    }
    sim.runCycles(20);
    double each = (double) (Probe.liveHeapBytes() - before) / store.localKeys();
    Trial.report("heap bytes per tombstone, without its key", each - KEY_BYTES);
  }
}
