package io.gossipblocks.runtime.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.internal.wire.Sealer.Salt;
import io.gossipblocks.runtime.internal.wire.Sessions.Session;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.SplittableRandom;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SealingTest {
  private static final HexFormat HEX = HexFormat.of();

  /** The expected bytes come from OpenSSL's HKDF and AES-GCM. */
  @Test
  void aSealedHelloHasItsPinnedBytes() {
    byte[] key = new byte[32];
    Arrays.fill(key, (byte) 7);
    byte[] salt = HEX.parseHex("000102030405060708090a0b0c0d0e0f");
    Sealer sealer = new Sealer(Keyring.of(key), to -> System.arraycopy(salt, 0, to, 0, 16));
    WireWriter prefix = new WireWriter();
    Envelope.writePrefix(prefix, 0xcafef00d, Envelope.SEALED, null);
    byte[] hello = HEX.parseHex("00000000000000000001" + "010203040506070805000a0000011f0a");

    assertThat(HEX.formatHex(sealer.seal(prefix, hello)))
        .isEqualTo(
            "0108cafef00d8721db9c000102030405060708090a0b0c0d0e0f01"
                + "b8f19a3fdb100fb27471d132deab542461c55903bac152a1ee89"
                + "f56522c01471de521913eb1687804ed3");
  }

  @Test
  void copiesThatDrawTheSameNumbersStillPartWhenTheyRenew() {
    Keyring keys = Keyring.of(Keyring.generateKey());
    Sealer original = new Sealer(keys, salt -> Arrays.fill(salt, (byte) 1));
    Sealer copy = new Sealer(keys, salt -> Arrays.fill(salt, (byte) 1));
    assertThat(keystreamOf(copy)).isEqualTo(keystreamOf(original));

    original.renew(1, 0);
    copy.renew(2, 0);

    assertThat(keystreamOf(copy)).isNotEqualTo(keystreamOf(original));
    assertThat(copy.salt.high()).isEqualTo(0x0101010101010101L);
  }

  private static String keystreamOf(Sealer sealer) {
    byte[] sealed = sealer.seal(new WireWriter(), new byte[16]);
    return HEX.formatHex(sealed, sealed.length - 32, sealed.length - 16);
  }

  @Property(tries = 20)
  void theWindowAdmitsEachCounterOnceAndBearsReordering(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    ReplayWindow window = new ReplayWindow();
    TreeSet<Long> admitted = new TreeSet<>();
    for (int i = 0; i < 1000; i++) {
      long counter = 1000L * (i + random.nextInt(600));
      boolean expected =
          admitted.tailSet(counter).size() < ReplayWindow.SIZE && admitted.add(counter);

      assertThat(window.admit(counter)).isEqualTo(expected);
    }
  }

  @Test
  void forgettingASessionOpensNoDoorToItsDatagrams() {
    Sessions sessions = new Sessions();
    for (int i = 0; i <= Sessions.CAPACITY; i++) {
      Session session = sessions.open(new Salt(0, i), new Peer(i, 0, Address.of("a")), null);
      sessions.admit(session, 1, 100 + i, 0);
    }
    assertThat(sessions.of(new Salt(0, 0), 0)).isNull();
    Session reopened = sessions.open(new Salt(0, 0), new Peer(0, 0, Address.of("a")), null);

    assertThat(sessions.isLive(null, 100)).isFalse();
    assertThat(sessions.isLive(reopened, 100)).isFalse();
    assertThat(sessions.isLive(reopened, 101)).isTrue();
  }
}
