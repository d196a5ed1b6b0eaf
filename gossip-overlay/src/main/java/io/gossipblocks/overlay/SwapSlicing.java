package io.gossipblocks.overlay;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.overlay.internal.slicing.Shares;
import io.gossipblocks.overlay.internal.slicing.SlicerHandle;
import io.gossipblocks.overlay.internal.slicing.SwapSlicingProtocol;
import io.gossipblocks.overlay.internal.slicing.SwapSlicingSettings;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The settings of slicing by swapping, which needs only a sampler. Each node draws a number from 0
 * to 1, two nodes swap theirs when they are not in the order of their values, and the number that a
 * node ends up with is its rank. The draw is not quite even, so even when sorted it misplaces about
 * 10% of 1,000 nodes in ten slices, and 3% of 10,000; {@link QuantileSlicing} does not. Immutable:
 * each setting returns a copy.
 */
public final class SwapSlicing implements Protocol<Slicer> {
  private final PeerSampler peers;
  private final double value;
  private final Shares shares;
  private final SwapSlicingSettings settings;

  private SwapSlicing(
      PeerSampler peers, double value, Shares shares, SwapSlicingSettings settings) {
    this.peers = Objects.requireNonNull(peers, "peers");
    this.value = SlicerHandle.checked(value);
    this.shares = shares;
    this.settings = settings;
  }

  /** Returns the settings for ten equal slices, on a node with this finite value. */
  public static SwapSlicing over(PeerSampler peers, double value) {
    return new SwapSlicing(peers, value, Shares.DEFAULT, new SwapSlicingSettings());
  }

  /** Sets how many equal slices there are: 1 to 10,000. */
  public SwapSlicing slices(int count) {
    return new SwapSlicing(peers, value, Shares.equal(count), settings);
  }

  /** Sets the slices' sizes, lowest values first, as 1 to 10,000 positive weights. */
  public SwapSlicing shares(double... weights) {
    return new SwapSlicing(peers, value, Shares.of(weights), settings);
  }

  /** Sets the name that tells several slicings of one cluster apart, by default "default". */
  public SwapSlicing name(String name) {
    Checks.name("name", name);
    return with(copy -> copy.name = name);
  }

  /**
   * Sets for how many cycles a newcomer, or a node with a new value, swaps before it answers: 0 to
   * 10,000, by default 10.
   */
  public SwapSlicing holdBack(int cycles) {
    Checks.range("holdBack", cycles, 0, 10_000);
    return with(copy -> copy.holdBack = cycles);
  }

  /**
   * Sets after how many cycles all nodes start again from their first numbers: 20 or more, by
   * default 200. That mends the gaps left when nodes of similar values leave together. A node's
   * first number comes from its id, so an unchanged cluster arrives at the same slices again.
   */
  public SwapSlicing redrawEvery(int cycles) {
    Checks.atLeast("redrawEvery", cycles, 20);
    return with(copy -> copy.redrawEvery = cycles);
  }

  @Override
  public Slicer start(ProtocolContext context) {
    return new SlicerHandle(
        context,
        shares,
        onRank -> new SwapSlicingProtocol(context, peers, settings, value, onRank)::setValue);
  }

  private SwapSlicing with(Consumer<SwapSlicingSettings> change) {
    return new SwapSlicing(peers, value, shares, settings.with(change));
  }
}
