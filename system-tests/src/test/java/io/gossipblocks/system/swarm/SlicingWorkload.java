package io.gossipblocks.system.swarm;

import static io.gossipblocks.system.swarm.Judge.require;
import static io.gossipblocks.system.swarm.Judge.requireReady;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.overlay.QuantileSlicing;
import io.gossipblocks.overlay.Slicer;
import io.gossipblocks.overlay.SwapSlicing;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Slices by swapping or by quantile, of values that change and often tie. */
final class SlicingWorkload implements Workload {
  private static final String VALUE = "capacity";

  private static final class Member {
    Slicer slicer;
    double value;
  }

  private final Cluster cluster;
  private final Dice dice;
  private final AggregationWorkload aggregation;
  private final boolean swaps;
  private final int slices;
  private final int distinctValues;
  private final Deployment<Member> members;

  SlicingWorkload(
      Cluster cluster,
      Dice dice,
      Function<SimNode, PeerSampler> peers,
      AggregationWorkload aggregation) {
    this.cluster = cluster;
    this.dice = dice;
    this.aggregation = aggregation;
    swaps = dice.chance(0.6);
    slices = dice.between(1, 10);
    distinctValues = dice.oneOf(3, 1_000_000);
    members = cluster.deploy(node -> install(node, peers.apply(node)));
  }

  private Member install(SimNode node, PeerSampler peers) {
    Member member = new Member();
    double value = draw(node, member);
    Protocol<Slicer> settings =
        swaps
            ? SwapSlicing.over(peers, value).slices(slices)
            : QuantileSlicing.over(aggregation.statsOf(node).ranks(VALUE), value).slices(slices);
    member.slicer = cluster.install(node, settings);
    return member;
  }

  private double draw(SimNode node, Member member) {
    member.value = dice.skewed(1, distinctValues);
    aggregation.statsOf(node).set(VALUE, member.value);
    return member.value;
  }

  @Override
  public void act(SimNode node) {
    if (dice.chance(0.2)) {
      members.on(node).slicer.setValue(draw(node, members.on(node)));
    }
  }

  @Override
  public void checkSafety(SimNode node) {
    int slice = members.on(node).slicer.slice().orElse(0);
    double rank = members.on(node).slicer.rank().orElse(0);
    require(slice >= 0 && slice < slices, "%s is in slice %d of %d", node, slice, slices);
    require(rank >= 0 && rank <= 1, "%s has the rank %s", node, rank);
  }

  /** After a redraw, swapping keeps its old answers for 100 cycles. */
  @Override
  public int patience() {
    return swaps ? 200 : 4 * aggregation.epoch() + 4;
  }

  @Override
  public void checkConverged() {
    List<SimNode> sorted = new ArrayList<>(cluster.live());
    sorted.forEach(node -> requireReady(node, members.on(node).slicer));
    sorted.sort(
        Comparator.<SimNode>comparingDouble(node -> members.on(node).value)
            .thenComparing(node -> node.self().id(), Long::compareUnsigned));
    double[] ranks =
        sorted.stream().mapToDouble(node -> members.on(node).slicer.rank().orElseThrow()).toArray();
    // Swapping can only sort the numbers that the nodes drew.
    double[] exact =
        swaps
            ? Arrays.stream(ranks).sorted().toArray()
            : IntStream.range(0, ranks.length).mapToDouble(i -> 1.0 * i / ranks.length).toArray();
    for (int i = 0; i < ranks.length; i++) {
      boolean isNear = Math.abs(ranks[i] - exact[i]) <= 1.0 / 30;
      require(isNear, "%s has the rank %s, not %s", sorted.get(i), ranks[i], exact[i]);
    }
  }
}
