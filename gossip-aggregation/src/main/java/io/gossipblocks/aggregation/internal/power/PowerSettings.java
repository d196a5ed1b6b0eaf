package io.gossipblocks.aggregation.internal.power;

import io.gossipblocks.aggregation.internal.answer.QueryRegistry;
import io.gossipblocks.aggregation.internal.epoch.AveragingSettings;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Settings;
import java.util.List;
import java.util.Objects;

/** The settings that {@code PageRank} and {@code PowerIteration} share, as they explain them. */
public final class PowerSettings extends Settings<PowerSettings> {
  /** Leaves room in a channel's name for a suffix. */
  public static final int MAX_NAME_BYTES = 120;

  public static final int MAX_LINKS = 1 << 20;

  public final PeerSampler peers;
  public String name;
  public double damping;
  public int maxLinks = 1 << 16;

  public PowerSettings(PeerSampler peers, String name, double damping) {
    this.peers = Objects.requireNonNull(peers, "peers");
    this.name = name;
    this.damping = damping;
  }

  /** Starts an aggregation that belongs to this block alone. */
  QueryRegistry aggregation(ProtocolContext context, String suffix, int epoch, boolean following) {
    AveragingSettings own =
        new AveragingSettings(peers)
            .with(
                copy -> {
                  copy.name = name + "." + suffix;
                  copy.epoch = epoch;
                  copy.following = following;
                });
    return new QueryRegistry(context, own, List.of());
  }
}
