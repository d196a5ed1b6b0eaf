package io.gossipblocks.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/**
 * Reads what a {@link WireWriter} wrote. Every length is checked before anything is allocated, and
 * every read throws {@link MalformedMessageException} if the bytes run out or break its limit. Not
 * thread-safe.
 */
public final class WireReader {
  private final byte[] buffer;
  private final int end;
  private int at;

  /** Makes a reader of the whole array, which it does not copy. */
  public WireReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  private WireReader(byte[] buffer, int at, int end) {
    this.buffer = buffer;
    this.at = at;
    this.end = end;
  }

  /** Returns how many bytes are left, which tells whether an appended field is there. */
  public int remaining() {
    return end - at;
  }

  /** Reads one byte, as 0 to 255. */
  public int readByte() {
    return buffer[take(1)] & 0xff;
  }

  /** Reads one byte, of which any but zero is true. */
  public boolean readBoolean() {
    return readByte() != 0;
  }

  /** Reads four bytes. */
  public int readInt() {
    return (int) readFixed(Integer.BYTES);
  }

  /** Reads eight bytes. */
  public long readLong() {
    return readFixed(Long.BYTES);
  }

  /** Reads a double, which may be NaN or infinite. */
  public double readDouble() {
    return Double.longBitsToDouble(readLong());
  }

  /** Reads a double, and refuses NaN and infinity. */
  public double readFiniteDouble() {
    double value = readDouble();
    if (!Double.isFinite(value)) {
      throw new MalformedMessageException("a number is " + value);
    }
    return value;
  }

  /** Reads a variable-length number, which is never negative. */
  public long readVarLong() {
    long value = readGroups();
    if (value < 0) {
      throw new MalformedMessageException("a number is out of range");
    }
    return value;
  }

  /** Reads a variable-length number from 0 to {@code max}. */
  public int readVarInt(int max) {
    long value = readVarLong();
    if (value > max) {
      throw new MalformedMessageException(value + " is above the limit of " + max);
    }
    return (int) value;
  }

  /** Reads a variable-length number of either sign. */
  public long readSignedVarLong() {
    long zigzag = readGroups();
    return zigzag >>> 1 ^ -(zigzag & 1);
  }

  /** Reads how many elements follow: at most {@code max}, and no more than bytes are left. */
  public int readCount(int max) {
    int count = readVarInt(max);
    require(count);
    return count;
  }

  /** Reads a length of at most {@code max}, and that many bytes. */
  public byte[] readBytes(int max) {
    return readRaw(readVarInt(max));
  }

  /** Reads exactly {@code length} bytes. */
  public byte[] readRaw(int length) {
    int start = take(length);
    return Arrays.copyOfRange(buffer, start, at);
  }

  /** Reads a text of at most {@code maxBytes} of UTF-8. */
  public String readString(int maxBytes) {
    return text(readVarInt(maxBytes));
  }

  /** Reads an address. */
  public Address readAddress() {
    int length = readByte();
    if (length == 0) {
      return Address.ofIpv4(readFixed(6));
    }
    try {
      return Address.of(text(length));
    } catch (IllegalArgumentException e) {
      throw new MalformedMessageException(String.valueOf(e.getMessage()));
    }
  }

  /** Reads a peer. */
  public Peer readPeer() {
    return new Peer(readLong(), readVarLong(), readAddress());
  }

  /** Reads an unmodifiable list of at most {@code max} elements. */
  public <T> List<T> readList(int max, Function<WireReader, ? extends T> element) {
    int count = readCount(max);
    List<T> list = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      list.add(element.apply(this));
    }
    return Collections.unmodifiableList(list);
  }

  /** Skips the next {@code length} bytes, and returns a reader of just those. */
  public WireReader slice(int length) {
    int start = take(length);
    return new WireReader(buffer, start, at);
  }

  private String text(int length) {
    String text = new String(buffer, take(length), length, UTF_8);
    // A replaced byte would take three when passed on, and break the limit at the next node.
    if (text.indexOf('\uFFFD') >= 0
        && !Arrays.equals(text.getBytes(UTF_8), Arrays.copyOfRange(buffer, at - length, at))) {
      throw new MalformedMessageException("a text is not UTF-8");
    }
    return text;
  }

  private long readFixed(int bytes) {
    long value = 0;
    for (int i = take(bytes); i < at; i++) {
      value = value << 8 | (buffer[i] & 0xff);
    }
    return value;
  }

  private long readGroups() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int group = readByte();
      if (shift == 63 && group > 1) {
        break;
      }
      value |= (long) (group & 0x7f) << shift;
      if (group < 0x80) {
        return value;
      }
    }
    throw new MalformedMessageException("a number has more than 64 bits");
  }

  private int take(int bytes) {
    require(bytes);
    at += bytes;
    return at - bytes;
  }

  private void require(int bytes) {
    if (bytes < 0 || bytes > remaining()) {
      throw new MalformedMessageException(bytes + " bytes are due, " + remaining() + " are left");
    }
  }
}
