package io.gossipblocks.overlay;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Ranks;
import io.gossipblocks.overlay.internal.slicing.QuantileSlicingProtocol;
import io.gossipblocks.overlay.internal.slicing.Shares;
import io.gossipblocks.overlay.internal.slicing.SlicerHandle;
import java.util.Objects;

/**
 * The settings of slicing by quantile, which reads a node's slice off the aggregated distribution
 * of the values. It sends no message of its own, and follows each epoch's result. Immutable: each
 * setting returns a copy.
 *
 * <pre>{@code
 * stats.set("disk", gigabytes);
 * Slicer slicer = node.install(QuantileSlicing.over(stats.ranks("disk"), gigabytes).slices(4));
 * }</pre>
 */
public final class QuantileSlicing implements Protocol<Slicer> {
  private final Aggregator<? extends Ranks> ranks;
  private final double value;
  private final Shares shares;

  private QuantileSlicing(Aggregator<? extends Ranks> ranks, double value, Shares shares) {
    this.ranks = Objects.requireNonNull(ranks, "ranks");
    this.value = SlicerHandle.checked(value);
    this.shares = shares;
  }

  /**
   * Returns the settings for ten equal slices.
   *
   * @param ranks the distribution of the nodes' values, which the caller keeps open
   * @param value the finite value that this node gives to that distribution
   */
  public static QuantileSlicing over(Aggregator<? extends Ranks> ranks, double value) {
    return new QuantileSlicing(ranks, value, Shares.DEFAULT);
  }

  /** Sets how many equal slices there are: 1 to 10,000. */
  public QuantileSlicing slices(int count) {
    return new QuantileSlicing(ranks, value, Shares.equal(count));
  }

  /** Sets the slices' sizes, lowest values first, as 1 to 10,000 positive weights. */
  public QuantileSlicing shares(double... weights) {
    return new QuantileSlicing(ranks, value, Shares.of(weights));
  }

  @Override
  public Slicer start(ProtocolContext context) {
    return new SlicerHandle(
        context,
        shares,
        onRank -> new QuantileSlicingProtocol(context, ranks, value, onRank)::setValue);
  }
}
