package io.gossipblocks.api;

import static java.nio.charset.StandardCharsets.UTF_8;

/** The codecs that {@link Codec} hands out. */
final class StandardCodecs {
  static final Codec<byte[]> BYTES = Codec.of(byte[]::clone, byte[]::clone);

  static final Codec<String> UTF8 =
      Codec.of(text -> text.getBytes(UTF_8), bytes -> new String(bytes, UTF_8));

  static final Codec<Long> LONGS =
      Codec.of(
          value -> new WireWriter().writeSignedVarLong(value).toByteArray(),
          bytes -> new WireReader(bytes).readSignedVarLong());

  static final Codec<Double> DOUBLES =
      Codec.of(
          value -> new WireWriter().writeDouble(value).toByteArray(),
          bytes -> new WireReader(bytes).readDouble());

  private StandardCodecs() {}
}
