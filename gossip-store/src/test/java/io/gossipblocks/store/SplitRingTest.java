package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.membership.HashRing;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes that do not agree on who is on the ring. */
class SplitRingTest {
  private static KeyValueStore<String> store(
      SimNode node, Map<String, String> tags, TagSelector on) {
    return store(node, members(node, tags), on);
  }

  private static Members members(SimNode node, Map<String, String> tags) {
    return node.install(Membership.over(node.install(Newscast.create())).tags(tags));
  }

  private static KeyValueStore<String> store(SimNode node, Members members, TagSelector on) {
    return node.install(
            ReplicatedStore.over(node.install(HashRing.over(members).only(on)))
                .storage(new TestStorage(false)))
        .withCodec(Codec.utf8());
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 12})
  void nodesThatStartTogetherAsEachOthersSeedsFoundOneStore(int size) {
    Simulator sim = Simulator.builder().wireMode(false).build();
    Deployment<KeyValueStore<String>> stores =
        sim.deploy(node -> store(node, Map.of(), TagSelector.all()));
    List<Address> seeds =
        IntStream.rangeClosed(1, size).mapToObj(i -> Address.of("127.9.0." + i + ":7946")).toList();
    seeds.forEach(address -> sim.newNode().address(address).seeds(seeds).start());
    stores.live().forEach(store -> sim.await(store.ready()));
    assertThat(
            sim.liveNodes().stream()
                .mapToLong(node -> Cluster.count(node, "store.foundings"))
                .sum())
        .isOne();
    // For each of its 3 · 256 arcs a node asks up to seven others and answers as many, in two
    // tries.
    long sent =
        sim.liveNodes().stream()
            .mapToLong(node -> Cluster.count(node, "channel.store/sync.sent"))
            .sum();
    assertThat(sent / size).isLessThan(3 * 256 * 2 * Math.min(7, size - 1) * 2);
  }

  /** Node 2 has missed the put, and counts on nodes 0 and 1. The asker counts on 3 and 4. */
  @Test
  void aHolderIsNoSoleWitnessAmongOthersThanItsOwnFellows() {
    Simulator sim = Simulator.builder().wireMode(false).build();
    Deployment<KeyValueStore<String>> stores =
        sim.deploy(
            node -> {
              Map<String, String> tags = new HashMap<>();
              tags.put("old", "" + (node.index() <= 2));
              tags.put("new", "" + (node.index() >= 2));
              return store(node, tags, TagSelector.tag(node.index() <= 2 ? "old" : "new", "true"));
            });
    sim.addNodes(5);
    sim.runCycles(15);
    assertThat(stores.on(4).ready()).isCompleted();
    sim.network().partition(node -> node.index() < 2);
    sim.await(stores.on(0).put("key", "value"));
    CompletableFuture<Optional<String>> get = stores.on(4).get("key");
    sim.runUntil(get::isDone, 20);
    assertThat(get).isCompletedExceptionally();
  }

  /** As when its member list has begun alone, and has yet to meet the others'. */
  @Test
  void aNewcomerWhoseRingLacksTheOldHoldersDoesNotTakeTheirKeysOverByItself() {
    Simulator sim = Simulator.builder().wireMode(false).build();
    List<Members> lists = new ArrayList<>();
    Deployment<KeyValueStore<String>> stores =
        sim.deploy(
            node -> {
              String side = node.index() == 0 ? "old" : "new";
              lists.add(members(node, Map.of(side, "")));
              return store(node, lists.get(node.index()), TagSelector.tag(side, ""));
            });
    sim.addNode();
    sim.await(stores.on(0).put("key", "first"));
    sim.addNode();

    CompletableFuture<Void> put = stores.on(1).put("key", "second");
    sim.runCycles(7);
    assertThat(put).isNotDone();

    lists.get(0).setTag("new", "");
    lists.get(1).setTag("old", "");
    sim.await(stores.on(1).ready());
    sim.await(stores.on(1).put("key", "third"));
    assertThat(sim.await(stores.on(0).get("key"))).contains("third");
  }
}
