package io.gossipblocks.store.internal.copies;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.store.KeyValueStore;

/** The keys under which entries are set aside. They are too long to be an application's. */
public final class AsideKeys {
  private static final String PREFIX = "set-aside";

  private AsideKeys() {}

  public static String of(String key) {
    int missing = KeyValueStore.MAX_KEY_BYTES - PREFIX.length() - key.getBytes(UTF_8).length;
    return PREFIX + "-".repeat(Math.max(0, missing)) + "/" + key;
  }

  /** Returns the application's key. */
  public static String original(String asideKey) {
    return asideKey.substring(asideKey.indexOf('/') + 1);
  }

  static boolean is(String key) {
    return key.startsWith(PREFIX) && key.getBytes(UTF_8).length > KeyValueStore.MAX_KEY_BYTES;
  }
}
