package io.gossipblocks.runtime;

import io.gossipblocks.api.internal.Checks;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/**
 * A cluster's secret keys. The first seals what a node sends, and any opens what it receives.
 * Thread-safe: a change takes effect at once on the nodes that were started with this ring.
 *
 * <p>To rotate without losing a message, take each step on every node before the next: {@link #add}
 * the new key, {@link #use} it, and {@link #remove} the old one.
 */
public final class Keyring {
  /** The length of a key. */
  public static final int KEY_BYTES = 32;

  /** The most keys in a ring. */
  public static final int MAX_KEYS = 16;

  private volatile List<SecretKey> keys = List.of();

  private Keyring() {}

  /** Returns a ring that seals with one key, and also accepts some others. All are copied. */
  public static Keyring of(byte[] sealing, byte[]... accepted) {
    List<byte[]> all = new ArrayList<>(List.of(accepted));
    all.add(0, sealing);
    Keyring ring = new Keyring();
    ring.replace(all);
    return ring;
  }

  /** Returns a new random key. */
  public static byte[] generateKey() {
    byte[] key = new byte[KEY_BYTES];
    new SecureRandom().nextBytes(key);
    return key;
  }

  /** Accepts one more key. Idempotent. */
  public synchronized void add(byte[] key) {
    List<SecretKey> changed = new ArrayList<>(keys);
    changed.add(wrap(key));
    publish(changed);
  }

  /**
   * Seals with this key from now on.
   *
   * @throws IllegalArgumentException if it has not been added
   */
  public synchronized void use(byte[] key) {
    List<SecretKey> changed = new ArrayList<>(keys);
    if (!changed.remove(wrap(key))) {
      throw new IllegalArgumentException("the key is not in the ring; add it on every node first");
    }
    changed.add(0, wrap(key));
    publish(changed);
  }

  /**
   * Stops accepting a key. Idempotent.
   *
   * @throws IllegalArgumentException if it is the one that seals
   */
  public synchronized void remove(byte[] key) {
    if (keys.get(0).equals(wrap(key))) {
      throw new IllegalArgumentException("the key is the one that seals; use another first");
    }
    List<SecretKey> changed = new ArrayList<>(keys);
    changed.remove(wrap(key));
    publish(changed);
  }

  /** Replaces all keys at once, as when a file of them has changed. The first will seal. */
  public synchronized void replace(List<byte[]> newKeys) {
    publish(newKeys.stream().map(Keyring::wrap).toList());
  }

  /** Returns the present keys, the sealing one first. */
  public List<SecretKey> keys() {
    return keys;
  }

  private void publish(List<SecretKey> changed) {
    List<SecretKey> distinct = changed.stream().distinct().toList();
    Checks.range("the number of keys", distinct.size(), 1, MAX_KEYS);
    keys = distinct;
  }

  private static SecretKey wrap(byte[] key) {
    if (key.length != KEY_BYTES) {
      throw new IllegalArgumentException(
          "a key must be " + KEY_BYTES + " random bytes, but has " + key.length);
    }
    return new SecretKeySpec(key, "AES");
  }

  /** Says how many keys there are, and nothing about them. */
  @Override
  public String toString() {
    return "Keyring[" + keys.size() + " keys]";
  }
}
