package io.gossipblocks.system.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.WireWriter;
import io.gossipblocks.runtime.Keyring;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Datagrams for a node without keys and for one with keys. A fuzzer cannot forge a seal, so some
 * records are sealed for it, by the recipe in the docs, and reach what lies behind.
 */
final class EnvelopeTarget implements Target {
  private static final int PLAIN = 0;
  private static final int UNSEALED = 1;
  private static final int TO_SEAL = 2;
  private static final byte[] KEY = new byte[32];
  private static final byte[] SALT = "a stranger's own".getBytes(UTF_8);

  private final byte[] keyId = Arrays.copyOf(hkdf(new byte[16], "gossip-blocks 1 key id"), 4);
  private final SecretKeySpec key = new SecretKeySpec(hkdf(SALT, "gossip-blocks 1 seal"), "AES");

  @Override
  public List<byte[]> corpus() {
    List<byte[]> small = new Station(2, null).requireDelivery(new Station(1, null), 20);
    List<byte[]> pieces = new Station(2, null).requireDelivery(new Station(1, null), 600);
    List<byte[]> sealed = new Station(2, keys()).requireDelivery(new Station(9, keys()), 20);
    // The flags, a counter, an echo of the recipient's salt and counter, no handshake, the body.
    WireWriter text = new WireWriter().writeByte(4).writeByte(1).writeLong(0x0101010101010101L);
    text.writeByte(1)
        .writeByte(0)
        .writeRaw(Arrays.copyOfRange(small.get(0), 6, small.get(0).length));
    Station recipient = new Station(1, keys());
    recipient.receive(seal(text.toByteArray()));
    if (recipient.received.isEmpty()) {
      throw new AssertionError("a datagram sealed as the docs say is refused");
    }
    return List.of(
        Records.of(PLAIN, small),
        Records.of(PLAIN, pieces),
        Records.of(UNSEALED, sealed),
        Records.of(TO_SEAL, List.of(text.toByteArray())));
  }

  @Override
  public void take(byte[] input) {
    Station plain = new Station(1, null);
    Station keyed = new Station(1, keys());
    Records.read(
        input,
        (tag, bytes) -> {
          if (tag % 3 == PLAIN) {
            plain.receive(bytes);
          } else if (tag % 3 == UNSEALED) {
            requireIgnored(keyed, bytes);
          } else if (bytes.length >= 2) {
            byte[] sealed = seal(bytes);
            keyed.receive(sealed);
            requireIgnored(keyed, sealed);
          }
        });
    // Members are trusted, so the sender is one whose id the input cannot have used.
    int unused = IntStream.range(3, 256).filter(id -> !holds(input, id)).findFirst().orElse(0);
    if (unused > 0) {
      new Station(unused, null).requireDelivery(plain, 600);
      new Station(unused, keys()).requireDelivery(keyed, 21);
    }
  }

  private static boolean holds(byte[] input, int id) {
    return IntStream.range(0, input.length).anyMatch(i -> input[i] == (byte) id);
  }

  private static void requireIgnored(Station keyed, byte[] datagram) {
    int before = keyed.received.size();
    keyed.receive(datagram);
    if (keyed.received.size() > before) {
      throw new AssertionError("a forged or repeated datagram was delivered");
    }
  }

  private static Keyring keys() {
    return Keyring.of(KEY);
  }

  /** Seals a record of the flags, a counter and the text. */
  private byte[] seal(byte[] record) {
    int counter = record[1] & 0xff;
    WireWriter out = new WireWriter().writeByte(1).writeByte(record[0] | 8);
    out.writeInt(Station.CLUSTER).writeRaw(keyId).writeRaw(SALT).writeVarLong(counter);
    try {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      byte[] nonce = ByteBuffer.allocate(12).putInt(8, counter).array();
      cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(128, nonce));
      cipher.updateAAD(out.toByteArray());
      return out.writeRaw(cipher.doFinal(record, 2, record.length - 2)).toByteArray();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static byte[] hkdf(byte[] salt, String info) {
    return hmac(hmac(salt, KEY), (info + '\1').getBytes(UTF_8));
  }

  private static byte[] hmac(byte[] key, byte[] text) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      return mac.doFinal(text);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
