package io.gossipblocks.aggregation;

import io.gossipblocks.api.Peer;
import java.util.Objects;

/**
 * A node, and the value that it had when an epoch began.
 *
 * @param peer the node, which may have died since
 * @param value its value
 */
public record Holder(Peer peer, double value) {
  /** Refuses null. */
  public Holder {
    Objects.requireNonNull(peer, "peer");
  }
}
