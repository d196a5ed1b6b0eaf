package io.gossipblocks.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes the fields of a message for a {@link WireReader}. Fixed-width numbers are big-endian;
 * variable ones take seven bits a byte, lowest first. Not thread-safe.
 */
public final class WireWriter {
  private byte @Nullable [] buffer;
  private int size;

  /** Makes an empty writer. */
  public WireWriter() {
    this(64);
  }

  /** Makes an empty writer with room for {@code capacity} bytes. It grows when they are used. */
  public WireWriter(int capacity) {
    this(new byte[capacity]);
  }

  private WireWriter(byte @Nullable [] buffer) {
    this.buffer = buffer;
  }

  /** Returns a writer that keeps nothing but its {@link #size}, to measure fields cheaply. */
  public static WireWriter counting() {
    return new WireWriter(null);
  }

  /** Returns how many bytes {@link #writeVarLong} takes for this value. */
  public static int sizeOfVarLong(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  /** Returns how many bytes {@link #writePeer} takes for this peer. */
  public static int sizeOfPeer(Peer peer) {
    Address address = peer.address();
    return Long.BYTES
        + sizeOfVarLong(peer.incarnation())
        + 1
        + (address.ipv4() != Address.NOT_IPV4 ? 6 : address.toString().getBytes(UTF_8).length);
  }

  /** Writes the low eight bits. */
  public WireWriter writeByte(int value) {
    return writeFixed(value, 1);
  }

  /** Writes one byte, 0 or 1. */
  public WireWriter writeBoolean(boolean value) {
    return writeByte(value ? 1 : 0);
  }

  /** Writes four bytes. */
  public WireWriter writeInt(int value) {
    return writeFixed(value, Integer.BYTES);
  }

  /** Writes eight bytes. */
  public WireWriter writeLong(long value) {
    return writeFixed(value, Long.BYTES);
  }

  /** Writes eight bytes of IEEE 754. */
  public WireWriter writeDouble(double value) {
    return writeLong(Double.doubleToLongBits(value));
  }

  /** Writes a number that is not negative, in one to nine bytes. */
  public WireWriter writeVarLong(long value) {
    if (value < 0) {
      throw new IllegalArgumentException("a variable-length number is negative: " + value);
    }
    return writeGroups(value);
  }

  /** Writes any number, in fewer bytes the nearer it is to zero. */
  public WireWriter writeSignedVarLong(long value) {
    return writeGroups(value << 1 ^ value >> 63);
  }

  /** Writes the array's length and its bytes. */
  public WireWriter writeBytes(byte[] bytes) {
    return writeVarLong(bytes.length).writeRaw(bytes);
  }

  /** Writes the bytes alone, so the reader must know how many there are. */
  public WireWriter writeRaw(byte[] bytes) {
    byte[] to = reserve(bytes.length);
    if (to != null) {
      System.arraycopy(bytes, 0, to, size - bytes.length, bytes.length);
    }
    return this;
  }

  /** Writes the length of the text's UTF-8, and that. */
  public WireWriter writeString(String text) {
    return writeBytes(text.getBytes(UTF_8));
  }

  /** Writes a zero and six bytes for IPv4 with a port, or else a length byte and the text. */
  public WireWriter writeAddress(Address address) {
    if (address.ipv4() != Address.NOT_IPV4) {
      return writeFixed(address.ipv4(), 7);
    }
    byte[] text = address.toString().getBytes(UTF_8);
    return writeByte(text.length).writeRaw(text);
  }

  /** Writes id, incarnation and address: 16 bytes for a random id on IPv4. */
  public WireWriter writePeer(Peer peer) {
    return writeLong(peer.id()).writeVarLong(peer.incarnation()).writeAddress(peer.address());
  }

  /** Writes the number of elements, then each. An element must take at least one byte. */
  public <T> WireWriter writeList(
      Collection<? extends T> elements, BiConsumer<WireWriter, ? super T> element) {
    writeVarLong(elements.size());
    for (T each : elements) {
      element.accept(this, each);
    }
    return this;
  }

  /** Returns how many bytes have been written. */
  public int size() {
    return size;
  }

  /** Returns what has been written. Later writes do not change the array. */
  public byte[] toByteArray() {
    if (buffer == null) {
      throw new IllegalStateException("a counting writer keeps no bytes");
    }
    return size == buffer.length ? buffer : Arrays.copyOf(buffer, size);
  }

  private WireWriter writeFixed(long value, int bytes) {
    byte[] to = reserve(bytes);
    if (to != null) {
      for (int i = 0; i < bytes; i++) {
        to[size - 1 - i] = (byte) (value >>> (8 * i));
      }
    }
    return this;
  }

  private WireWriter writeGroups(long value) {
    int bytes = sizeOfVarLong(value);
    byte[] to = reserve(bytes);
    if (to != null) {
      for (int i = 0; i < bytes; i++) {
        to[size - bytes + i] = (byte) (((value >>> (7 * i)) & 0x7f) | (i < bytes - 1 ? 0x80 : 0));
      }
    }
    return this;
  }

  private byte @Nullable [] reserve(int bytes) {
    size += bytes;
    if (buffer != null && size > buffer.length) {
      buffer = Arrays.copyOf(buffer, Math.max(size, 2 * buffer.length));
    }
    return buffer;
  }
}
