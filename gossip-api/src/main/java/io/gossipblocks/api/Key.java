package io.gossipblocks.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/**
 * A position on the ring of a DHT. A key belongs to the first node at or after it.
 *
 * @param value the position, ordered as an unsigned number
 */
public record Key(long value) implements Comparable<Key> {
  /** Returns the key of a text's UTF-8. */
  public static Key of(String text) {
    return of(text.getBytes(UTF_8));
  }

  /** Returns the first 64 bits of the bytes' SHA-256. */
  public static Key of(byte[] bytes) {
    return new Key(new WireReader(Sha256.of(bytes)).readLong());
  }

  @Override
  public int compareTo(Key other) {
    return Long.compareUnsigned(value, other.value);
  }

  /** Returns 16 lower-case hex digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(value);
  }
}
