package io.gossipblocks.benchmarks.micro;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.benchmarks.simulator.SettledCluster;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** A whole lookup, with every hop, on a simulated ring so quick that upkeep hardly counts. */
public class RoutingBenchmark extends Micro {
  private static final int BATCH = 1000;

  @Param("1000")
  public int nodes;

  private final Simulator sim = Simulator.builder().wireMode(false).build();
  private final List<DhtRouter> routers = new ArrayList<>();

  /** Lets the ring and its long links settle. */
  @Setup
  public void settle() {
    sim.network().delay(Duration.ofMillis(1));
    Deployment<PeerSampler> peers = SettledCluster.start(sim, nodes);
    routers.addAll(sim.deploy(node -> node.install(Symphony.over(peers.on(node)))).live());
    sim.runCycles(100);
  }

  /** Returns the hops of a batch of lookups. */
  @Benchmark
  @OperationsPerInvocation(BATCH)
  public int lookup() {
    List<CompletableFuture<Lookup>> lookups = new ArrayList<>(BATCH);
    for (int i = 0; i < BATCH; i++) {
      lookups.add(routers.get(i % nodes).lookup(new Key(sim.random().nextLong())));
    }
    return lookups.stream().mapToInt(lookup -> sim.await(lookup).hops()).sum();
  }
}
