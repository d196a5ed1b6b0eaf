package io.gossipblocks.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Result;
import io.gossipblocks.sampling.Group;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Aggregation on groups. {@code -Dseeds=1,2,3} chooses the seeds of the large runs. */
class GroupCountTest {
  static LongStream seeds() {
    return Stream.of(System.getProperty("seeds", "1").split(",")).mapToLong(Long::parseLong);
  }

  @Test
  void eachGroupCountsItselfDownToAGroupOfOne() {
    requireExactCounts(1, 101, index -> index == 100 ? "alone" : "g" + index % 10);
  }

  @Tag("soak")
  @ParameterizedTest
  @MethodSource("seeds")
  void aThousandNodesInFiftyGroups(long seed) {
    requireExactCounts(seed, 1000, index -> "g" + index % 50);
  }

  @Tag("soak")
  @ParameterizedTest
  @MethodSource("seeds")
  void aGroupOfThreeAmongTenThousandThatAreInNone(long seed) {
    requireExactCounts(seed, 10_000, index -> index % 3000 == 1500 ? "few" : null);
  }

  /** The groups begin together with their counts, on a sampler that has settled. */
  private static void requireExactCounts(long seed, int size, IntFunction<String> groupOf) {
    Simulator sim = Simulator.builder().seed(seed).wireMode(false).build();
    sim.addNodes(size);
    Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
    sim.runCycles(15);
    Map<String, List<Aggregator<Long>>> counts = new TreeMap<>();
    for (SimNode node : sim.liveNodes()) {
      String name = groupOf.apply(node.index());
      if (name != null) {
        PeerSampler group = node.install(Group.over(peers.on(node), name));
        counts
            .computeIfAbsent(name, any -> new ArrayList<>())
            .add(node.install(Aggregation.over(group)).count());
      }
    }

    boolean isExact =
        sim.runUntil(() -> counts.values().stream().allMatch(GroupCountTest::isExact), 85);

    System.out.printf(
        "%d nodes, seed %d: all count their group after %d cycles%n",
        size, seed, sim.elapsed().toSeconds() - 15);
    assertThat(isExact).isTrue();
  }

  private static boolean isExact(List<Aggregator<Long>> group) {
    return group.stream()
        .map(count -> count.result().filter(Result::hasValue).map(Result::value))
        .allMatch(Optional.of((long) group.size())::equals);
  }
}
