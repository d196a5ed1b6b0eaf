package io.gossipblocks.aggregation.internal.power;

import io.gossipblocks.aggregation.internal.answer.Desk;
import io.gossipblocks.aggregation.internal.epoch.Options;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import java.util.List;
import java.util.Objects;

/** The settings that PageRank and power iteration share. */
public record PowerOptions(PeerSampler peers, String name, double damping, int maxLinks) {
  /** Leaves room in a channel's name for a suffix. */
  private static final int MAX_NAME_BYTES = 120;

  public PowerOptions {
    Objects.requireNonNull(peers, "peers");
    Checks.name("name", name, MAX_NAME_BYTES);
    Checks.range("damping", damping, 0, 0.99);
    Checks.range("maxLinks", maxLinks, 1, 1 << 20);
  }

  public static PowerOptions of(PeerSampler peers, String name, double damping) {
    return new PowerOptions(peers, name, damping, 1 << 16);
  }

  public PowerOptions withName(String newName) {
    return new PowerOptions(peers, newName, damping, maxLinks);
  }

  public PowerOptions withDamping(double newDamping) {
    return new PowerOptions(peers, name, newDamping, maxLinks);
  }

  public PowerOptions withMaxLinks(int links) {
    return new PowerOptions(peers, name, damping, links);
  }

  /** Starts an aggregation that belongs to this block alone. */
  Desk aggregation(ProtocolContext context, String suffix, int epoch) {
    return new Desk(context, Options.of(peers, name + "." + suffix).withEpoch(epoch), List.of());
  }
}
