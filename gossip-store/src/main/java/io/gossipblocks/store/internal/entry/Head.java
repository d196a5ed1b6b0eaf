package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.internal.Hashing;

/**
 * What the {@code Index} knows of a stored {@link Entry}: all but the value.
 *
 * @param position the key's place on the ring
 * @param valueBytes the size of the value, or -1 for a tombstone
 */
public record Head(String key, long position, Version version, long diesAt, int valueBytes) {
  public static Head of(Entry entry, long position) {
    int valueBytes = entry.value() == null ? -1 : entry.valueBytes();
    return new Head(entry.key(), position, entry.version(), entry.diesAt(), valueBytes);
  }

  public static long positionOf(String key) {
    return Key.of(key).value();
  }

  public boolean hasValue() {
    return valueBytes >= 0;
  }

  /** Returns a hash of the write, which is the same on every node, before and after it expires. */
  public long fingerprint() {
    return fingerprint(position, version.stamp(), version.nonce());
  }

  public static long fingerprint(long position, long stamp, long nonce) {
    return Hashing.mix(Hashing.mix(position + stamp) + nonce);
  }

  /** Returns the entry without its value, as it is once it has been deleted or has expired. */
  public Entry tombstone() {
    return new Entry(key, version, diesAt, null);
  }
}
