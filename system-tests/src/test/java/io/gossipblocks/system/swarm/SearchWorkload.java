package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.Searcher;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Floods and walks for a number. A node has the divisors of its index plus one. */
final class SearchWorkload implements Workload {
  private static final long NOBODYS = Long.MAX_VALUE;

  private final Cluster cluster;
  private final Dice dice;
  private final int floodHops;
  private final int walkHops;
  private final Deployment<Searcher<Long>> searchers;

  SearchWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    floodHops = dice.between(1, 4);
    walkHops = dice.between(1, 48);
    int fanout = dice.between(1, 8);
    int walkers = dice.between(1, 8);
    searchers =
        cluster.deploy(
            node ->
                cluster.install(
                    node,
                    Search.over(peers.apply(node), Codec.longs(), q -> has(node.index(), q))
                        .flooding(fanout, floodHops)
                        .walking(walkers, walkHops)));
  }

  /** A negative query is for every node but one. */
  private static boolean has(int index, long query) {
    return query > 0 ? (index + 1) % query == 0 : index != -query;
  }

  @Override
  public void act(SimNode node) {
    if (dice.chance(0.3)) {
      long query = dice.skewed(1, 30);
      boolean floods = dice.chance(0.5);
      cluster.judge.watch(
          node,
          "a search",
          search(node, query, floods),
          found -> found.ifPresent(hit -> check(hit, query, floods ? floodHops : walkHops)),
          failure -> {});
    }
  }

  private CompletableFuture<Optional<Searcher.Hit>> search(
      SimNode node, long query, boolean floods) {
    return floods ? searchers.on(node).flood(query) : searchers.on(node).walk(query);
  }

  private void check(Searcher.Hit hit, long query, int mostHops) {
    if (cluster.judge.keepsRecords()) {
      require(has(cluster.sim.indexOf(hit.peer()), query), "%s lacks %d", hit.peer(), query);
      require(hit.hops() <= mostHops, "a search took %d hops of %d", hit.hops(), mostHops);
    }
  }

  @Override
  public void checkConverged() {
    cluster.live().forEach(node -> requireReady(node, searchers.on(node)));
  }

  @Override
  public void exercise() {
    SimNode node = dice.among(cluster.live());
    boolean floods = dice.chance(0.5);
    Optional<Searcher.Hit> other = cluster.sim.await(search(node, -node.index(), floods));
    require(other.isPresent() == cluster.size() > 1, "a search for any other node gave %s", other);
    require(cluster.sim.await(search(node, NOBODYS, floods)).isEmpty(), "a search made up a hit");
  }
}
