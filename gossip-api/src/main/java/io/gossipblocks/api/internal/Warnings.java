package io.gossipblocks.api.internal;

import io.gossipblocks.api.BoundedCache;
import java.time.Duration;

/** Lets each kind of warning into the log once in ten minutes, however often peers cause it. */
public final class Warnings {
  private final BoundedCache<String, Boolean> recent =
      new BoundedCache<>(256, Duration.ofMinutes(10));

  /** Returns whether this kind should be logged now. */
  public boolean isDue(String kind, long now) {
    return !recent.contains(kind, now) && recent.put(kind, true, now);
  }
}
