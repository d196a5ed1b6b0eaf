package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Members;
import io.gossipblocks.membership.HashRing;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Nine nodes join three, and the cap is far below what they would send to take their arcs over. */
class BandwidthCapTest {
  private static final List<String> KEYS = IntStream.range(0, 40).mapToObj(i -> "k" + i).toList();

  private final List<Optional<String>> answers = new ArrayList<>();
  private Simulator sim;
  private Deployment<KeyValueStore<String>> stores;

  private void grow(long bytesPerSecond) {
    sim =
        Simulator.builder()
            .seed(Long.getLong("seed", 1))
            .wireMode(false)
            .bandwidth(bytesPerSecond)
            .build();
    sim.addNodes(3);
    stores = sim.deploy(BandwidthCapTest::install);
    assertThat(sim.runUntil(this::areReady, 300)).isTrue();
    KEYS.forEach(key -> sim.await(stores.on(0).put(key, "stored")));
    sim.runCycles(10);
    sim.addNodes(9);
  }

  private static KeyValueStore<String> install(SimNode node) {
    Members members = node.install(Membership.over(node.install(Newscast.create())));
    DhtRouter ring = node.install(HashRing.over(members));
    return node.install(ReplicatedStore.over(ring)).withCodec(Codec.utf8());
  }

  private boolean areReady() {
    return stores.live().stream().allMatch(store -> store.ready().isDone());
  }

  private void readForACycle(int cycle) {
    stores.on(sim.randomNode()).get(KEYS.get(cycle % KEYS.size())).thenAccept(answers::add);
    sim.runCycles(1);
  }

  @Test
  void theNewNodesCatchUp() {
    grow(64_000);
    long before = sim.network().traffic().bytes();
    int cycles = 0;
    while (!areReady() && cycles < 80) {
      readForACycle(cycles++);
    }
    long kilobytes = (sim.network().traffic().bytes() - before) / 12_000;
    System.out.printf("ready after %d s, and %d kB from each node%n", cycles, kilobytes);

    assertThat(areReady()).isTrue();
    assertThat(answers).hasSizeGreaterThan(cycles / 2).containsOnly(Optional.of("stored"));
  }

  @Test
  void oldHoldersThatAreTooBusyToAnswerAreNotGivenUp() {
    grow(12_000);
    IntStream.range(0, 150).forEach(this::readForACycle);
    assertThat(answers).isNotEmpty().containsOnly(Optional.of("stored"));
    assertThat(sim.liveNodes())
        .allSatisfy(node -> assertThat(node.counters()).doesNotContainKey("store.arcs-given-up"));
  }
}
