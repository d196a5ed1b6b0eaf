package io.gossipblocks.api;

import java.util.Objects;
import java.util.function.Function;

/**
 * Turns an application's values into bytes and back. Both methods may run on the protocol thread
 * and on callers' threads, so they must be quick, pure and thread-safe.
 *
 * @param <T> the type of the values
 */
public interface Codec<T> {
  /** Returns the value's bytes, in an array that the caller may keep. */
  byte[] encode(T value);

  /** Returns the value that these bytes hold. Throwing costs the message that they came in. */
  T decode(byte[] bytes);

  /** Returns a codec made of two functions. */
  static <T> Codec<T> of(
      Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
    Objects.requireNonNull(encoder, "encoder");
    Objects.requireNonNull(decoder, "decoder");
    return new Codec<>() {
      @Override
      public byte[] encode(T value) {
        return encoder.apply(value);
      }

      @Override
      public T decode(byte[] bytes) {
        return decoder.apply(bytes);
      }
    };
  }

  /** Returns the codec for plain bytes. It copies, so callers may reuse their arrays. */
  static Codec<byte[]> bytes() {
    return StandardCodecs.BYTES;
  }

  /** Returns the codec for text, as UTF-8. */
  static Codec<String> utf8() {
    return StandardCodecs.UTF8;
  }

  /** Returns the codec for whole numbers, in one to ten bytes. */
  static Codec<Long> longs() {
    return StandardCodecs.LONGS;
  }

  /** Returns the codec for real numbers, in eight bytes. */
  static Codec<Double> doubles() {
    return StandardCodecs.DOUBLES;
  }
}
