package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Result;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What operators do to a running cluster: replace its nodes, and change their settings. */
class DeploysTest {
  private static final int NODES = 24;

  private static <H> Deployment<H> deploy(
      Simulator sim, int nodes, ToIntFunction<SimNode> epoch, Function<Aggregation, H> ask) {
    sim.addNodes(nodes);
    return sim.deploy(
        node -> {
          Aggregation stats =
              node.install(
                  Aggregation.over(node.install(Newscast.create())).epoch(epoch.applyAsInt(node)));
          stats.set("x", node.index());
          stats.setVector("who", Cluster.indicator(node.index(), NODES));
          return ask.apply(stats);
        });
  }

  private static Simulator plain(long seed) {
    return Simulator.builder().seed(seed).wireMode(false).build();
  }

  /** Collects the results of the next cycles. */
  private static <T> List<Result<T>> hear(Simulator sim, List<Aggregator<T>> asked, int cycles) {
    List<Result<T>> heard = new ArrayList<>();
    List<Subscription> all = asked.stream().map(each -> each.onResult(heard::add)).toList();
    sim.runCycles(cycles);
    all.forEach(Subscription::close);
    return heard;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 5, 8})
  void anEpochDescribesTheNodesAtItsStartEvenIfAllHaveLeft(int phase) {
    Simulator sim = Simulator.builder().seed(phase).build();
    var shares = deploy(sim, 12, node -> 30, stats -> stats.averageVector("who", NODES));
    sim.runCycles(30 + phase);
    for (int wave = 0; wave < 3; wave++) {
      sim.addNodes(4);
      sim.runCycles(2);
      IntStream.range(4 * wave, 4 * wave + 4).forEach(i -> sim.node(i).leave());
      sim.runCycles(1);
    }

    List<Result<List<Double>>> results = hear(sim, shares.live(), 25 - phase);

    assertThat(results).hasSize(12);
    for (Result<List<Double>> result : results) {
      // A joiner that first meets another begins an epoch with it, and so may enter this one too.
      List<Long> times =
          result.value().stream().map(share -> Math.round(100 * share * result.nodes())).toList();
      assertThat(times.subList(0, 12)).containsOnly(100L);
      assertThat(times.subList(12, NODES)).isSubsetOf(0L, 100L);
    }
  }

  @Test
  void aShareIsHandedOnOnceThoughMessagesAreRepeated() {
    Simulator sim = Simulator.builder().build();
    sim.network().duplication(0.8);
    var sums = deploy(sim, 8, node -> 30, stats -> stats.sum("x"));
    sim.runCycles(30);
    sim.node(7).leave();
    sim.node(6).leave();

    assertThat(hear(sim, sums.live().subList(0, 6), 32))
        .hasSize(6)
        .allSatisfy(sum -> assertThat(sum.value()).isCloseTo(28, within(1e-3)));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 15, 24, 28})
  void aLeaderThatLeavesIsSoonReplacedAndNeverNamedAgain(int phase) {
    Simulator sim = plain(phase);
    var leaders = deploy(sim, 20, node -> 30, Aggregation::leader);
    sim.runCycles(30 + phase);
    List<SimNode> byId = new ArrayList<>(sim.liveNodes());
    byId.sort((a, b) -> Long.compareUnsigned(a.self().id(), b.self().id()));

    byId.get(0).leave();
    sim.runCycles(11);

    for (int cycle = 0; cycle < 60; cycle++) {
      assertThat(Cluster.values(leaders)).containsOnly(byId.get(1).self());
      assertThat(leaders.live())
          .allMatch(each -> each.current().orElseThrow().equals(byId.get(1).self()));
      sim.runCycles(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"5, 0", "10, 0", "10000, 0", "5, 45", "10000, 45"})
  void oneNodeWithAnotherEpochChangesNothing(int odd, int joinsAt) {
    Simulator sim = plain(odd);
    var sizes = deploy(sim, 40, node -> node.index() == 40 ? odd : 30, Aggregation::count);
    sim.runCycles(joinsAt);
    sim.addNode();
    sim.runCycles(105 - joinsAt);

    assertThat(hear(sim, sizes.live(), 90)).hasSize(3 * 41).allMatch(size -> size.value() == 41);
  }

  @ParameterizedTest
  @CsvSource({"30, 15", "15, 30"})
  void aRollingRestartChangesTheEpoch(int before, int after) {
    Simulator sim = plain(before);
    int[] epoch = {before};
    var sizes = deploy(sim, 10, node -> epoch[0], Aggregation::count);
    sim.runCycles(65);
    epoch[0] = after;

    List<Result<Long>> meanwhile = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      SimNode node = sim.node(i);
      node.leave();
      sim.runCycles(2);
      node.restart();
      meanwhile.addAll(hear(sim, sizes.live(), 18));
    }
    sim.runCycles(60);

    assertThat(meanwhile)
        .hasSizeGreaterThan(50)
        .allMatch(size -> size.value() == 9 || size.value() == 10);
    assertThat(hear(sim, sizes.live(), 4 * after).size()).isBetween(40, 50);
    assertThat(Cluster.values(sizes)).containsOnly(10L);
  }
}
