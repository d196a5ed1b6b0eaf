package io.gossipblocks.overlay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SlicingTest {
  private static final ToDoubleFunction<SimNode> SKEWED = node -> Math.exp(node.index() / 10.0);

  private final Cluster cluster = Cluster.of(100);
  private final Simulator sim = cluster.sim();

  @Test
  void swappingSortsTheNumbersAndNeitherLosesNorCopiesOneOnABadNetwork() {
    sim.network().loss(1);
    Deployment<Slicer> slicers = swapping(SKEWED, settings -> settings);
    sim.runCycles(2);
    assertThat(slicers.live()).allMatch(slicer -> slicer.slice().isEmpty());
    sim.network().loss(0.2).duplication(0.2).delay(Duration.ofMillis(900));
    sim.runCycles(110);

    Cluster twin = Cluster.of(100);
    Deployment<Slicer> undisturbed =
        twin.sim()
            .deploy(
                node ->
                    node.install(
                        SwapSlicing.over(twin.peers().on(node), SKEWED.applyAsDouble(node))));
    twin.sim().runCycles(50);
    assertThat(ranks(slicers)).isSorted().doesNotHaveDuplicates().isEqualTo(ranks(undisturbed));
  }

  @Test
  void swappingOrdersEqualValuesById() {
    Deployment<Slicer> slicers = swapping(node -> node.index() % 2 == 0 ? 0.0 : -0.0, it -> it);
    sim.runCycles(50);
    assertThat(byId().stream().map(node -> slicers.on(node).rank().orElseThrow()).toList())
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @Test
  void swappingFollowsTheLossOfAllHighValuesAndLeavesAStableClusterAlone() {
    Deployment<Slicer> slicers = swapping(SKEWED, it -> it.slices(2).redrawEvery(60));
    sim.runCycles(40);
    IntStream.range(50, 100).forEach(index -> sim.node(index).crash());
    sim.runCycles(70);
    // The 50 numbers are uniform, so the upper slice holds 25 with a deviation of 3.5.
    assertThat(slices(slicers)).isSorted().filteredOn(it -> it == 1).hasSizeBetween(15, 35);

    long changes = cluster.total("slicing.slice-changes");
    sim.runCycles(130);
    assertThat(cluster.total("slicing.slice-changes")).isEqualTo(changes);
  }

  @Test
  void aNewcomerHoldsItsAnswerBackAndANewValueMovesIt() {
    Deployment<Slicer> slicers = swapping(SKEWED, it -> it.shares(1, 3).holdBack(15));
    sim.runCycles(25);
    Slicer newcomer = slicers.on(sim.addNode());
    List<Integer> heard = new ArrayList<>();
    newcomer.onSliceChange(heard::add);
    sim.runCycles(12);
    assertThat(newcomer.ready()).isNotDone();
    sim.await(newcomer.ready());
    newcomer.setValue(-1);
    sim.runCycles(20);
    assertThat(heard).containsExactly(1, 0);
  }

  @Test
  void quantilesGiveTheSharesAskedForAndFollowAChangedPopulation() {
    Deployment<Slicer> slicers = byQuantile(SKEWED, it -> it.shares(1, 3, 6));
    sim.runCycles(100);
    assertThat(slices(slicers)).isSorted();
    assertSizes(slices(slicers), 10, 30, 60);
    IntStream.range(50, 100).forEach(index -> sim.node(index).crash());
    sim.runCycles(100);
    assertSizes(slices(slicers), 5, 15, 30);
  }

  @Test
  void quantilesSpreadEqualValuesEvenly() {
    Deployment<Slicer> slicers = byQuantile(node -> 7, it -> it.slices(4));
    sim.runCycles(130);
    assertSizes(slices(slicers), 25, 25, 25, 25);
    assertThat(byId().stream().map(node -> slicers.on(node).slice().orElseThrow()).toList())
        .isSorted();
  }

  @Test
  void settingsFailAtTheCall() {
    SwapSlicing settings = SwapSlicing.over(cluster.peers().on(0), 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> settings.slices(0))
        .withMessage("slices must be from 1 to 10000, but is 0");
    assertThatIllegalArgumentException().isThrownBy(() -> settings.shares(1, 0));
    assertThatIllegalArgumentException().isThrownBy(settings::shares);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sim.node(0).install(settings).setValue(Double.NaN))
        .withMessage("value must be finite, but is NaN");
  }

  private Deployment<Slicer> swapping(
      ToDoubleFunction<SimNode> value, UnaryOperator<SwapSlicing> tune) {
    return sim.deploy(
        node ->
            node.install(
                tune.apply(SwapSlicing.over(cluster.peers().on(node), value.applyAsDouble(node)))));
  }

  private Deployment<Slicer> byQuantile(
      ToDoubleFunction<SimNode> value, UnaryOperator<QuantileSlicing> tune) {
    return sim.deploy(
        node -> {
          Aggregation stats = node.install(Aggregation.over(cluster.peers().on(node)));
          stats.set("x", value.applyAsDouble(node));
          return node.install(
              tune.apply(QuantileSlicing.over(stats.ranks("x"), value.applyAsDouble(node))));
        });
  }

  private List<SimNode> byId() {
    return sim.liveNodes().stream()
        .sorted(Comparator.comparing(node -> node.self().id(), Long::compareUnsigned))
        .toList();
  }

  /** Allows one node on the wrong side of each border. */
  private static void assertSizes(List<Integer> slices, int... sizes) {
    int border = 0;
    for (int slice = 0; slice < sizes.length; slice++) {
      int upTo = slice;
      border += sizes[slice];
      assertThat(slices).filteredOn(it -> it <= upTo).hasSizeBetween(border - 1, border + 1);
    }
  }

  private static List<Double> ranks(Deployment<Slicer> slicers) {
    return slicers.live().stream().map(slicer -> slicer.rank().orElseThrow()).toList();
  }

  private static List<Integer> slices(Deployment<Slicer> slicers) {
    return slicers.live().stream().map(slicer -> slicer.slice().orElseThrow()).toList();
  }
}
