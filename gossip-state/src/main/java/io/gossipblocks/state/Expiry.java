package io.gossipblocks.state;

import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.state.internal.crdt.ObjectId;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * When an object ends, by each node's wall clock. It is part of the object's identity, so nodes
 * that give the same one need not agree on anything else. Immutable.
 */
public final class Expiry {
  private static final Expiry NEVER = new Expiry(0, 0);

  private final long windowMillis;
  private final long endMillis;

  private Expiry(long windowMillis, long endMillis) {
    this.windowMillis = windowMillis;
    this.endMillis = endMillis;
  }

  /** Returns that of an object which lasts as long as the cluster. */
  public static Expiry never() {
    return NEVER;
  }

  /**
   * Returns that of an object which from this millisecond on is empty and refuses writes.
   *
   * @param end after the start of 1970, and before the year 2248
   */
  public static Expiry at(Instant end) {
    if (end.isBefore(Instant.ofEpochMilli(1))
        || end.isAfter(Instant.ofEpochMilli(ObjectId.LATEST_END))) {
      throw new IllegalArgumentException("end must be from 1970 to 2247, but is " + end);
    }
    return new Expiry(0, end.toEpochMilli());
  }

  /**
   * Returns that of an object which starts empty at each multiple of a window since 1970: for a
   * minute, on the minute. Its handle always stands for the present window.
   *
   * @param window from 1 ms to 366 days, of which whole milliseconds count
   */
  public static Expiry every(Duration window) {
    Checks.range("window", window, Duration.ofMillis(1), ObjectId.LONGEST_LIFETIME);
    return new Expiry(window.toMillis(), 0);
  }

  /** Returns the length of the windows, if this was made by {@link #every}. */
  public Optional<Duration> window() {
    return windowMillis == 0 ? Optional.empty() : Optional.of(Duration.ofMillis(windowMillis));
  }

  /** Returns the end of the window that holds a time, or the fixed end, or nothing for never. */
  public Optional<Instant> endAsOf(Instant time) {
    if (windowMillis > 0) {
      long windows = Math.floorDiv(time.toEpochMilli(), windowMillis) + 1;
      return Optional.of(Instant.ofEpochMilli(windows * windowMillis));
    }
    return endMillis == 0 ? Optional.empty() : Optional.of(Instant.ofEpochMilli(endMillis));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Expiry that
        && windowMillis == that.windowMillis
        && endMillis == that.endMillis;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(31 * windowMillis + endMillis);
  }

  @Override
  public String toString() {
    if (windowMillis > 0) {
      return "every " + Checks.describe(Duration.ofMillis(windowMillis));
    }
    return endMillis == 0 ? "never" : "at " + Instant.ofEpochMilli(endMillis);
  }
}
