package io.gossipblocks.runtime.internal.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.runtime.Keyring;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The cryptography: AES-256-GCM under a key that HKDF-SHA256 derives from a cluster key and the
 * sender's salt. The nonce is the sender's counter, so no nonce repeats under a derived key.
 */
final class Sealer {
  private static final int TAG_BYTES = 16;

  /** Random, and new with each start of a node. Peers echo the high half, which never changes. */
  record Salt(long high, long low) {
    static Salt read(WireReader in) {
      return new Salt(in.readLong(), in.readLong());
    }

    WireWriter writeTo(WireWriter out) {
      return out.writeLong(high).writeLong(low);
    }
  }

  /** A key of the ring, with the public id by which datagrams name it. */
  record ClusterKey(int id, SecretKey secret) {}

  /** What one sender seals with, under one cluster key. */
  record SenderKey(ClusterKey source, SecretKey secret) {}

  Salt salt;
  private final Consumer<byte[]> salts;
  private final Keyring keyring;
  private final Cipher encrypter = newCipher();
  private final Cipher decrypter = newCipher();
  private List<SecretKey> ringSeen = List.of();
  private List<ClusterKey> clusterKeys = List.of();
  private @Nullable SenderKey own;
  private long counter;

  Sealer(Keyring keyring, Consumer<byte[]> salts) {
    byte[] random = new byte[16];
    salts.accept(random);
    this.salt = Salt.read(new WireReader(random));
    this.salts = salts;
    this.keyring = keyring;
  }

  /** Returns the last counter that was used. */
  long counter() {
    return counter;
  }

  /**
   * Goes on under a new key, which a copy of this process will not share.
   *
   * @param noise differs between copies, in case their random numbers do not
   * @param leastCounter what peers have seen already
   */
  void renew(long noise, long leastCounter) {
    byte[] random = new byte[Long.BYTES];
    salts.accept(random);
    salt = new Salt(salt.high(), new WireReader(random).readLong() ^ Hashing.mix(noise));
    own = null;
    counter = Math.max(counter, leastCounter);
  }

  /** Returns the ring's present keys, the sealing one first. */
  @SuppressWarnings("ReferenceEquality") // The ring hands out the same list until it changes.
  List<ClusterKey> clusterKeys() {
    List<SecretKey> ring = keyring.keys();
    if (ring != ringSeen) {
      ringSeen = ring;
      clusterKeys = ring.stream().map(key -> new ClusterKey(idOf(key), key)).toList();
    }
    return clusterKeys;
  }

  /** Appends key id, salt and counter to a prefix, and then the encrypted text. */
  byte[] seal(WireWriter prefix, byte[] text) {
    own = senderKey(clusterKeys().get(0), salt, own);
    salt.writeTo(prefix.writeInt(own.source().id())).writeVarLong(++counter);
    int headerBytes = prefix.size();
    byte[] sealed = Arrays.copyOf(prefix.toByteArray(), headerBytes + text.length + TAG_BYTES);
    try {
      encrypter.init(Cipher.ENCRYPT_MODE, own.secret(), nonce(counter));
      encrypter.updateAAD(sealed, 0, headerBytes);
      encrypter.doFinal(text, 0, text.length, sealed, headerBytes);
      return sealed;
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  /** Returns the text after a header, or null if either has been tampered with. */
  byte @Nullable [] open(SenderKey key, long senderCounter, byte[] sealed, int headerBytes) {
    if (sealed.length - headerBytes < TAG_BYTES) {
      return null;
    }
    try {
      decrypter.init(Cipher.DECRYPT_MODE, key.secret(), nonce(senderCounter));
      decrypter.updateAAD(sealed, 0, headerBytes);
      return decrypter.doFinal(sealed, headerBytes, sealed.length - headerBytes);
    } catch (BadPaddingException e) {
      return null;
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  /** Derives a sender's key, unless the one used last is it. */
  @SuppressWarnings("ReferenceEquality") // Comparing secrets costs more than a rare derivation.
  static SenderKey senderKey(ClusterKey key, Salt salt, @Nullable SenderKey last) {
    if (last != null && last.source() == key) {
      return last;
    }
    byte[] derived = hkdf(key.secret(), salt, "gossip-blocks 1 seal");
    return new SenderKey(key, new SecretKeySpec(derived, "AES"));
  }

  private static int idOf(SecretKey key) {
    return new WireReader(hkdf(key, new Salt(0, 0), "gossip-blocks 1 key id")).readInt();
  }

  /** RFC 5869, for one block of output. */
  private static byte[] hkdf(SecretKey key, Salt salt, String info) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(salt.writeTo(new WireWriter()).toByteArray(), "HmacSHA256"));
      mac.init(new SecretKeySpec(mac.doFinal(key.getEncoded()), "HmacSHA256"));
      mac.update(info.getBytes(US_ASCII));
      return mac.doFinal(new byte[] {1});
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  private static GCMParameterSpec nonce(long counter) {
    byte[] nonce = new WireWriter(12).writeInt(0).writeLong(counter).toByteArray();
    return new GCMParameterSpec(8 * TAG_BYTES, nonce);
  }

  private static Cipher newCipher() {
    try {
      return Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  private static IllegalStateException unavailable(GeneralSecurityException cause) {
    return new IllegalStateException("this JVM's AES-GCM or HMAC-SHA256 does not work", cause);
  }
}
