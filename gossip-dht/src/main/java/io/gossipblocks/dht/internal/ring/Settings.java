package io.gossipblocks.dht.internal.ring;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Timing;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What all kinds of ring can be told.
 *
 * @param shortLinks on each side of each position
 * @param patience null to follow the node's timing
 * @param deadline null to follow the node's timing
 */
public record Settings(
    PeerSampler peers,
    String name,
    int shortLinks,
    int positions,
    @Nullable Duration patience,
    @Nullable Duration deadline) {
  public static final int MAX_SHORT_LINKS = 16;
  public static final int MAX_POSITIONS = 128;

  // Long enough for a collector's pause or a busy machine, however short the cycle is.
  private static final Duration LEAST_PATIENCE = Duration.ofSeconds(2);

  public Duration patience(Timing timing) {
    if (patience != null) {
      return patience;
    }
    return Collections.max(
        List.of(
            LEAST_PATIENCE, timing.cycle().multipliedBy(2), timing.roundTrip().multipliedBy(4)));
  }

  public Duration deadline(Timing timing) {
    return deadline != null ? deadline : timing.deadline();
  }
}
