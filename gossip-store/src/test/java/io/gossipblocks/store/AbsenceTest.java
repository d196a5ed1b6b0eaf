package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.store.History.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A get says "absent" only on the word of nodes that carry the key's history. */
class AbsenceTest {
  private static final long SEED = Long.getLong("seed", 1);

  @ParameterizedTest
  @CsvSource({"1, 60, 1", "3, 40, 1", "4, 20, 4"})
  void noKeyIsAbsentHoweverManyNodesJoinAtOnce(int old, int joiners, int positions) {
    Cluster cluster = Cluster.inMemory(SEED, positions, store -> store).grow(old);
    History history = new History(cluster);
    List<String> keys = new ArrayList<>(history.fill(200));

    for (int tick = 0; tick < 100; tick++) {
      if (tick == 0 || tick == 8) {
        cluster.sim.addNodes(joiners / 2);
      }
      keys.add("later" + tick);
      history.put(cluster.sim.randomNode(), "later" + tick);
      history.getSome(10, keys);
      cluster.sim.run(Duration.ofMillis(200));
    }
    cluster.settle();

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    assertThat(history.count(Outcome.DONE)).isGreaterThan(history.calls.size() * 9L / 10);
    assertThat(cluster.count("store.arcs-given-up")).isZero();
    assertThat(cluster.get("never written")).isEmpty();
  }

  @Test
  void aColdStartOfNodesThatAllHaveSeedsFoundsTheStoreOnce() {
    Cluster cluster = Cluster.inMemory(SEED, 1, store -> store);
    List<Address> seeds = List.of(Address.of("10.0.0.1:1"), Address.of("10.0.0.2:1"));
    seeds.forEach(seed -> cluster.sim.newNode().address(seed).seeds(seeds).start());
    IntStream.range(0, 30).forEach(i -> cluster.sim.newNode().seeds(seeds).start());

    assertThat(
            cluster.sim.runUntil(
                () -> cluster.stores.live().stream().allMatch(store -> store.ready().isDone()), 15))
        .isTrue();
    assertThat(cluster.get("never written")).isEmpty();
    assertThat(cluster.count("store.foundings")).isEqualTo(1);
    assertThat(cluster.count("store.arcs-given-up")).isZero();
  }

  @Test
  void whileItsHoldersAreDownAKeyIsNotAbsentButCanBeWrittenAndDeleted() {
    Cluster cluster = Cluster.of(8);
    List<SimNode> holders = crashHolders(cluster);

    Duration began = cluster.sim.elapsed();
    assertThat(cluster.failureOf(cluster.any().get("k")))
        .isInstanceOf(GossipException.class)
        .hasMessageContaining("held it before are down");
    assertThat(cluster.sim.elapsed().minus(began)).isLessThan(Duration.ofSeconds(1));
    assertThat(cluster.holders("k").get(0).health().detail()).contains("waitForHolders");

    cluster.put("k", "since");
    assertThat(cluster.get("k")).contains("since");
    cluster.sim.await(cluster.any().delete("k"));
    assertThat(cluster.get("k")).isEmpty();

    holders.forEach(SimNode::restart);
    cluster.settle();
    assertThat(cluster.get("k")).isEmpty();
    assertThat(cluster.sim.liveNodes()).noneMatch(node -> node.health().detail().contains("store"));
  }

  @Test
  void holdersThatDoNotReturnAreGivenUpAfterTheSetTime() {
    Cluster cluster = Cluster.of(8, store -> store.waitForHolders(Duration.ofSeconds(100)));
    crashHolders(cluster);

    cluster.sim.runCycles(60);
    assertThat(cluster.failureOf(cluster.any().get("k"))).isInstanceOf(GossipException.class);
    cluster.sim.runCycles(30);
    assertThat(cluster.get("k")).isEmpty();
    assertThat(cluster.count("store.arcs-given-up")).isPositive();
  }

  @Test
  void copiesInMemoryAreNotWaitedFor() {
    Cluster cluster = Cluster.inMemory(SEED, 1, store -> store).grow(8);
    crashHolders(cluster);

    assertThat(cluster.get("k")).isEmpty();
  }

  @Test
  void oneHolderAfterAnotherMayGoForGood() {
    Cluster cluster = Cluster.of(8);
    for (SimNode holder : cluster.holders("k")) {
      holder.crash();
      cluster.sim.runCycles(20);
    }

    assertThat(cluster.get("k")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nodesThatStoppedFirstDoNotSpeakForWritesThatCameAfter(boolean gracefully) {
    Cluster cluster = Cluster.of(7, SEED, store -> store);
    History history = new History(cluster);
    List<String> keys = new ArrayList<>();
    List<SimNode> nodes = cluster.sim.liveNodes();
    for (SimNode node : nodes.subList(0, 4)) {
      Runnable stop = gracefully ? node::leave : node::crash;
      stop.run();
      cluster.sim.runCycles(20);
      for (int i = 0; i < 50; i++) {
        keys.add("key" + keys.size());
        history.put(cluster.sim.randomNode(), keys.get(keys.size() - 1));
      }
      cluster.sim.runCycles(2);
    }
    cluster.sim.liveNodes().forEach(SimNode::crash);

    for (SimNode node : nodes) {
      node.restart();
      for (int cycle = 0; cycle < 15; cycle++) {
        history.getSome(20, keys);
        cluster.sim.runCycles(1);
      }
    }
    cluster.settle();
    history.readSettled(keys);

    assertThat(HistoryChecker.check(history.calls)).isEmpty();
    IntStream.range(0, 30).forEach(i -> assertThat(cluster.get("never" + i)).isEmpty());
  }

  @Test
  void storagesThatReleaseOneWroteWithoutHistoriesAreNotWaitedFor() {
    Cluster cluster = Cluster.of(5);
    List<String> keys = cluster.fill(100);
    List<SimNode> nodes = cluster.sim.liveNodes();
    nodes.forEach(SimNode::crash);
    for (SimNode node : nodes) {
      // Three holders seen, and no purging.
      cluster
          .storage(node)
          .overwrite(
              "",
              new WireWriter()
                  .writeVarLong(3)
                  .writeSignedVarLong(-(1L << 50))
                  .writeSignedVarLong(-(1L << 50))
                  .toByteArray());
      node.restart();
    }
    cluster.settle();

    cluster.assertAllReadable(keys);
    IntStream.range(0, 30).forEach(i -> assertThat(cluster.get("never" + i)).isEmpty());
  }

  private static List<SimNode> crashHolders(Cluster cluster) {
    cluster.put("k", "before");
    List<SimNode> holders = cluster.holders("k");
    holders.forEach(SimNode::crash);
    cluster.sim.runCycles(30);
    return holders;
  }
}
