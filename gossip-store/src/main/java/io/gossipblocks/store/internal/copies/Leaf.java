package io.gossipblocks.store.internal.copies;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.entry.Version;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A short run of heads in ring order, packed into two arrays: 40 bytes and its key for each. As
 * objects they would take four times that, and a store may keep tombstones for ever.
 */
final class Leaf {
  private static final int POSITION = 0;
  private static final int STAMP = 1;
  private static final int NONCE = 2;
  private static final int DIES_AT = 3;

  /** The value's size in the high half, and where the key ends in the low. */
  private static final int SIZES = 4;

  private static final int FIELDS = 5;

  /** How many low bits of their positions the heads may differ in. */
  private final int bits;

  private long[] fields = {};
  private byte[] keys = {};

  Leaf(int bits) {
    this.bits = bits;
  }

  int size() {
    return fields.length / FIELDS;
  }

  long position(int at) {
    return fields[at * FIELDS + POSITION];
  }

  long fingerprint(int at) {
    return Head.fingerprint(position(at), fields[at * FIELDS + STAMP], fields[at * FIELDS + NONCE]);
  }

  Head head(int at) {
    return head(at, new String(keys, keyStart(at), keyStart(at + 1) - keyStart(at), UTF_8));
  }

  @Nullable Head get(String key, long position) {
    int at = search(key, position);
    return at < 0 ? null : head(at, key);
  }

  /** Sets a key's head or removes it, and returns the one before. */
  @Nullable Head set(String key, long position, @Nullable Head head) {
    int at = search(key, position);
    Head old = at < 0 ? null : head(at, key);
    if (head != null && at < 0) {
      insert(~at, key.getBytes(UTF_8));
      write(~at, head);
    } else if (head != null) {
      write(at, head);
    } else if (at >= 0) {
      remove(at);
    }
    return old;
  }

  /** Returns the place of the first head at or after a position. */
  int firstFrom(long position) {
    // Positions are hashes, so this is a few places off at most. Halving would miss the cache more.
    long fraction = (position - Long.MIN_VALUE) << (Long.SIZE - bits) >>> Integer.SIZE;
    int at = (int) ((fraction * size()) >>> Integer.SIZE);
    while (at > 0 && position(at - 1) >= position) {
      at--;
    }
    while (at < size() && position(at) < position) {
      at++;
    }
    return at;
  }

  /** Returns the key's place, or the complement of where it belongs. */
  private int search(String key, long position) {
    int at = firstFrom(position);
    for (; at < size() && position(at) == position; at++) {
      byte[] bytes = key.getBytes(UTF_8);
      int order =
          Arrays.compareUnsigned(keys, keyStart(at), keyStart(at + 1), bytes, 0, bytes.length);
      if (order >= 0) {
        return order == 0 ? at : ~at;
      }
    }
    return ~at;
  }

  private Head head(int at, String key) {
    int base = at * FIELDS;
    Version version = new Version(fields[base + STAMP], fields[base + NONCE]);
    int valueBytes = (int) (fields[base + SIZES] >> Integer.SIZE);
    return new Head(key, position(at), version, fields[base + DIES_AT], valueBytes);
  }

  private void write(int at, Head head) {
    int base = at * FIELDS;
    fields[base + POSITION] = head.position();
    fields[base + STAMP] = head.version().stamp();
    fields[base + NONCE] = head.version().nonce();
    fields[base + DIES_AT] = head.diesAt();
    fields[base + SIZES] = ((long) head.valueBytes() << Integer.SIZE) | keyStart(at + 1);
  }

  private int keyStart(int at) {
    return at == 0 ? 0 : (int) fields[(at - 1) * FIELDS + SIZES];
  }

  private void insert(int at, byte[] key) {
    int start = keyStart(at);
    byte[] moreKeys = Arrays.copyOf(keys, keys.length + key.length);
    System.arraycopy(keys, start, moreKeys, start + key.length, keys.length - start);
    System.arraycopy(key, 0, moreKeys, start, key.length);
    long[] more = Arrays.copyOf(fields, fields.length + FIELDS);
    System.arraycopy(fields, at * FIELDS, more, (at + 1) * FIELDS, fields.length - at * FIELDS);
    more[at * FIELDS + SIZES] = start;
    adopt(more, moreKeys, at, key.length);
  }

  private void remove(int at) {
    int start = keyStart(at);
    int end = keyStart(at + 1);
    byte[] fewerKeys = Arrays.copyOf(keys, keys.length - (end - start));
    System.arraycopy(keys, end, fewerKeys, start, keys.length - end);
    long[] fewer = Arrays.copyOf(fields, fields.length - FIELDS);
    System.arraycopy(fields, (at + 1) * FIELDS, fewer, at * FIELDS, fewer.length - at * FIELDS);
    adopt(fewer, fewerKeys, at, start - end);
  }

  private void adopt(long[] newFields, byte[] newKeys, int firstMoved, int shift) {
    fields = newFields;
    keys = newKeys;
    for (int at = firstMoved; at < size(); at++) {
      fields[at * FIELDS + SIZES] += shift;
    }
  }
}
