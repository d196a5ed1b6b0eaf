package io.gossipblocks.examples.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.aggregation.Holder;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.examples.apps.NearestReplica.Site;
import io.gossipblocks.overlay.Neighbour;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AppsTest {
  private static final int NODES = 30;
  private static final int KEYS = 60;

  private final Simulator sim = Simulator.builder().seed(1).build();
  private final Deployment<PeerSampler> peers = sim.deploy(n -> n.install(Newscast.create()));

  @BeforeEach
  void startALossyCluster() {
    sim.network().loss(0.05);
    sim.addNodes(NODES);
    sim.runCycles(10);
  }

  @Test
  void oneWatcherSeesASurgeWithinTwoEpochs() {
    Deployment<LoadMonitor> monitors = sim.deploy(n -> new LoadMonitor(n, peers.on(n)));
    List<Double> means = new ArrayList<>();
    List<Holder> busiest = new ArrayList<>();
    monitors.on(0).watch(means::add, busiest::add);
    sim.runCycles(2 * LoadMonitor.EPOCH_CYCLES);
    assertThat(means).as("before any node reports").isEmpty();

    monitors.live().forEach(monitor -> monitor.report(0.2));
    monitors.on(7).report(0.8);
    sim.runCycles(2 * LoadMonitor.EPOCH_CYCLES + 1);

    assertThat(means.get(means.size() - 1)).isCloseTo(0.2 + 0.6 / NODES, within(0.001));
    assertThat(busiest.get(busiest.size() - 1).peer()).isEqualTo(sim.node(7).self());
  }

  @Test
  void aKeyIsLoadedOnceUntilItsOwnerChanges() {
    List<String> loaded = new ArrayList<>();
    Deployment<ShardedCache> caches =
        sim.deploy(
            n ->
                new ShardedCache(
                    n,
                    peers.on(n),
                    name -> {
                      loaded.add(name);
                      return name + "!";
                    }));
    sim.runCycles(20);
    readAll(caches);
    readAll(caches);
    assertThat(loaded).hasSize(KEYS).doesNotHaveDuplicates();

    sim.addNodes(NODES);
    sim.runCycles(20);
    int kept = caches.live().stream().mapToInt(ShardedCache::localEntries).sum();
    assertThat(kept).as("entries whose owner stayed").isBetween(1, KEYS - 1);
    readAll(caches);
    assertThat(loaded).hasSize(2 * KEYS - kept);
  }

  @Test
  void aClientTurnsToTheNextReplicaWhenItsNearestDies() {
    // On a line, with replicas at nodes 0, 10 and 20.
    Deployment<NearestReplica> choosers =
        sim.deploy(
            n ->
                new NearestReplica(
                    n, peers.on(n), new Site(n.index() / 30.0, 0, n.index() % 10 == 0)));
    sim.runCycles(15);
    assertThat(choice(choosers.on(4))).contains(sim.node(0).self());
    assertThat(choice(choosers.on(12))).contains(sim.node(10).self());

    sim.node(10).crash();
    sim.runCycles(15);
    assertThat(choice(choosers.on(12))).contains(sim.node(20).self());
  }

  private void readAll(Deployment<ShardedCache> caches) {
    for (int key = 0; key < KEYS; key++) {
      assertThat(sim.await(caches.on(sim.randomNode()).get("k" + key))).isEqualTo("k" + key + "!");
    }
  }

  private static Optional<Peer> choice(NearestReplica chooser) {
    return chooser.choose().map(Neighbour::peer);
  }
}
