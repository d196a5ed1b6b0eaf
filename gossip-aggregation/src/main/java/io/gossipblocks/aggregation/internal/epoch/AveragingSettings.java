package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.internal.Settings;
import java.util.Objects;

/** The settings of one instance of the protocol, as {@code AggregationSettings} explains them. */
public final class AveragingSettings extends Settings<AveragingSettings> {
  public final PeerSampler peers;
  public String name = "aggregation";
  public int epoch = 30;
  public int deltaMemory = 4 << 20;

  public AveragingSettings(PeerSampler peers) {
    this.peers = Objects.requireNonNull(peers, "peers");
  }
}
