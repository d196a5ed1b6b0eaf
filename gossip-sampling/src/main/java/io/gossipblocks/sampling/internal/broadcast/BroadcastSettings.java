package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.internal.Settings;

/** The settings of a broadcast, as {@code Broadcast} explains them. */
public final class BroadcastSettings extends Settings<BroadcastSettings> {
  public String name = "broadcast";
  public int fanout = 8;
  public int eagerBytes = 256;
  public int retentionCycles = 30;
  public int maxMessages = 524_288;
  public long maxBytes = 64L << 20;
}
