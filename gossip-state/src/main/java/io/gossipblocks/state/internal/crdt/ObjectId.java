package io.gossipblocks.state.internal.crdt;

import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.state.Expiry;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.SharedObjectId.Kind;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;

/**
 * One generation of one object. Every fact names it in full, so a late delta can never reach the
 * next generation.
 *
 * @param window the length of a generation in milliseconds, or 0 if there is only one
 * @param end in milliseconds since 1970, or 0 for never
 */
public record ObjectId(String name, Kind kind, long window, long end) {
  public static final Duration LONGEST_LIFETIME = Duration.ofDays(366);

  /** The last millisecond of 2247, which leaves room for a hash in a {@link Slot#at position}. */
  public static final long LATEST_END = Instant.parse("2248-01-01T00:00:00Z").toEpochMilli() - 1;

  /** Returns the generation that an object is in at a time of day. */
  public static ObjectId of(SharedObjectId object, long now) {
    Expiry expiry = object.expiry();
    return new ObjectId(
        object.name(),
        object.kind(),
        expiry.window().map(Duration::toMillis).orElse(0L),
        expiry.endAsOf(Instant.ofEpochMilli(now)).map(Instant::toEpochMilli).orElse(0L));
  }

  public SharedObjectId describe() {
    if (window > 0) {
      return new SharedObjectId(name, kind, Expiry.every(Duration.ofMillis(window)));
    }
    return new SharedObjectId(
        name, kind, expires() ? Expiry.at(Instant.ofEpochMilli(end)) : Expiry.never());
  }

  public boolean expires() {
    return end != 0;
  }

  public boolean hasEnded(long now) {
    return expires() && end <= now;
  }

  /** Returns whether it has begun and not ended. A clock that is ahead makes later windows. */
  public boolean isPresent(long now) {
    return hasBegun(now) && !hasEnded(now);
  }

  public boolean hasBegun(long now) {
    return window == 0 || end - window <= now;
  }

  long hash() {
    return Fact.hash(Hashing.of(name), kind.name().hashCode(), window, end);
  }

  /** Orders the objects that expire by their ends, after all others. */
  long position() {
    return expires() ? Slot.at(end, hash()) : hash() | Long.MIN_VALUE;
  }

  @Override
  public String toString() {
    return "the " + kind.name().toLowerCase(Locale.ROOT) + " '" + name + "'";
  }
}
