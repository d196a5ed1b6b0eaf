package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import java.util.HexFormat;
import java.util.random.RandomGenerator;

/** Values and checks that the tests of the wire formats share. */
public final class Samples {
  /** A peer whose bytes are {@link #PEER_HEX}. */
  public static final Peer PEER = new Peer(0x0102030405060708L, 3, Address.of("10.0.0.1:7946"));

  public static final String PEER_HEX = "0102030405060708 03 00 0a000001 1f0a ";

  private Samples() {}

  public static Peer peer(RandomGenerator random) {
    String host = random.nextBoolean() ? "10.0.0." : "hôte-";
    return new Peer(random.nextLong(), number(random), Address.of(host + random.nextInt(9) + ":1"));
  }

  /** Returns a number that is not negative, of any magnitude. */
  public static long number(RandomGenerator random) {
    return random.nextLong() >>> random.nextInt(1, 64);
  }

  public static byte[] bytes(RandomGenerator random, int most) {
    byte[] bytes = new byte[random.nextInt(most + 1)];
    random.nextBytes(bytes);
    return bytes;
  }

  public static <M> void assertBytes(WireFormat<M> format, M message, String hex) {
    assertThat(format.asCodec().encode(message)).isEqualTo(parse(hex));
  }

  public static <M> void assertMalformed(WireFormat<M> format, String hex) {
    assertThatThrownBy(() -> format.read(new WireReader(parse(hex))))
        .isInstanceOf(MalformedMessageException.class);
  }

  /** Writes and reads a message, and checks that its stated size is the true one. */
  public static <M> M roundTrip(WireFormat<M> format, M message) {
    byte[] bytes = format.asCodec().encode(message);
    M read = format.asCodec().decode(bytes);
    assertThat(bytes).hasSize(format.sizeOf(message)).hasSize(format.sizeOf(read));
    return read;
  }

  private static byte[] parse(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }
}
