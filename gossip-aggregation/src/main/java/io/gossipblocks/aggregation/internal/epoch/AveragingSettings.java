package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.internal.Settings;
import java.util.Objects;

/** The settings of one instance of the protocol, as {@code AggregationSettings} explains them. */
public final class AveragingSettings extends Settings<AveragingSettings> {
  public static final int DEFAULT_EPOCH = 30;
  public static final int MAX_EPOCH = 10_000;

  public final PeerSampler peers;
  public String name = "aggregation";
  public int epoch = DEFAULT_EPOCH;
  public boolean following = true;
  public int deltaMemory = 4 << 20;

  public AveragingSettings(PeerSampler peers) {
    this.peers = Objects.requireNonNull(peers, "peers");
  }
}
