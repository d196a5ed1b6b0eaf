package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.store.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One write to one key. A delete is a write without a value, a tombstone, and an expired value
 * counts as one.
 *
 * @param diesAt when the key stops or stopped having a value, or {@link #NEVER}. Within a node it
 *     is a time of {@link HybridClock#millis}; in a message it counts from the moment of sending.
 */
@SuppressWarnings("ArrayRecordComponent") // The array is never changed, and entries never compared.
public record Entry(String key, Version version, long diesAt, byte @Nullable [] value) {
  public static final long NEVER = Long.MAX_VALUE;

  /** Far enough for any clock and lifetime, and near enough that sums cannot overflow. */
  public static final long MAX_MILLIS = 1L << 50;

  private static final int LASTING = 0;
  private static final int EXPIRING = 1;
  private static final int TOMBSTONE = 2;

  /** Returns this entry as it goes into a message. */
  public Entry sentAt(long now) {
    return diesAt == NEVER
        ? this
        : new Entry(key, version, bounded(diesAt - now), diesAt > now ? value : null);
  }

  /** Returns this entry as it comes out of a message. */
  public Entry receivedAt(long now) {
    return diesAt == NEVER ? this : new Entry(key, version, bounded(diesAt + now), value);
  }

  public int valueBytes() {
    return value == null ? 0 : value.length;
  }

  /** Returns what a storage keeps under the key. */
  public byte[] toRecord() {
    WireWriter out = new WireWriter(32 + valueBytes());
    writeBody(out);
    return out.toByteArray();
  }

  public static Entry ofRecord(String key, byte[] record) {
    return readBody(key, new WireReader(record));
  }

  public void write(WireWriter out) {
    writeBody(out.writeString(key));
  }

  public static Entry read(WireReader in) {
    return readBody(readKey(in), in);
  }

  public static String readKey(WireReader in) {
    String key = in.readString(KeyValueStore.MAX_KEY_BYTES);
    if (key.isEmpty()) {
      throw new MalformedMessageException("a key is empty");
    }
    return key;
  }

  public static long readMillis(WireReader in) {
    long millis = in.readSignedVarLong();
    if (millis != bounded(millis)) {
      throw new MalformedMessageException("a time is out of range");
    }
    return millis;
  }

  public static long bounded(long millis) {
    return Math.max(-MAX_MILLIS, Math.min(millis, MAX_MILLIS));
  }

  private void writeBody(WireWriter out) {
    version.write(out);
    if (diesAt == NEVER) {
      out.writeByte(LASTING);
    } else {
      out.writeByte(value != null ? EXPIRING : TOMBSTONE).writeSignedVarLong(diesAt);
    }
    if (value != null) {
      out.writeBytes(value);
    }
  }

  private static Entry readBody(String key, WireReader in) {
    Version version = Version.read(in);
    int kind = in.readByte();
    return switch (kind) {
      case LASTING -> new Entry(key, version, NEVER, in.readBytes(Integer.MAX_VALUE));
      case EXPIRING -> new Entry(key, version, readMillis(in), in.readBytes(Integer.MAX_VALUE));
      case TOMBSTONE -> new Entry(key, version, readMillis(in), null);
      default -> throw new MalformedMessageException("an entry is of unknown kind " + kind);
    };
  }
}
