package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/**
 * A key as it is stored: its UTF-8. A string with half of a surrogate pair has none, and is stored
 * as UTF-16 behind a byte that UTF-8 never uses, so that no two keys share their bytes.
 */
final class KeyBytes {
  private static final byte UTF_16_FOLLOWS = (byte) 0xff;

  private KeyBytes() {}

  static byte[] of(String key) {
    byte[] utf8 = key.getBytes(UTF_8);
    if (new String(utf8, UTF_8).equals(key)) {
      return utf8;
    }
    ByteBuffer bytes = ByteBuffer.allocate(1 + Character.BYTES * key.length());
    bytes.put(UTF_16_FOLLOWS).asCharBuffer().put(key);
    return bytes.array();
  }

  static String toKey(byte[] bytes) {
    return bytes.length > 0 && bytes[0] == UTF_16_FOLLOWS
        ? ByteBuffer.wrap(bytes, 1, bytes.length - 1).asCharBuffer().toString()
        : new String(bytes, UTF_8);
  }
}
