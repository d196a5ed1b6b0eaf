package io.gossipblocks.dht.internal.ring;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.Settings;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The settings that all kinds of ring share, as {@code Dht} explains them. */
public final class DhtSettings extends Settings<DhtSettings> {
  public static final int MAX_SHORT_LINKS = 16;
  public static final int MAX_POSITIONS = 128;

  // Long enough for a collector's pause or a busy machine, however short the cycle is.
  private static final Duration LEAST_PATIENCE = Duration.ofSeconds(2);

  public final PeerSampler peers;
  public String name;
  public int shortLinks = 4;
  public int positions = 1;
  public List<String> services = List.of();

  // Null follows the node's timing.
  public @Nullable Duration patience;
  public @Nullable Duration deadline;

  public DhtSettings(PeerSampler peers, String name) {
    this.peers = Objects.requireNonNull(peers, "peers");
    this.name = name;
  }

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
