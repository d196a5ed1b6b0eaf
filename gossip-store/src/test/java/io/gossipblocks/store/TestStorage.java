package io.gossipblocks.store;

import java.io.IOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** A storage that, like a disk, forgets what was not committed, and can be made to fail or lie. */
final class TestStorage implements Storage {
  private final boolean mayBlock;
  private final Map<String, byte[]> committed = new TreeMap<>();
  private final Map<String, byte[]> pending = new HashMap<>();
  boolean full;
  boolean losesAllOnClose;

  TestStorage(boolean mayBlock) {
    this.mayBlock = mayBlock;
  }

  /** A record begins with its version. */
  String versionOf(String key) {
    return HexFormat.of().formatHex(committed.get(key), 0, 16);
  }

  void overwrite(String key, byte[] record) {
    committed.put(key, record);
  }

  @Override
  public void load(BiConsumer<String, byte[]> visitor) {
    committed.forEach(visitor);
  }

  @Override
  public byte[] read(String key) {
    return committed.get(key);
  }

  @Override
  public void put(String key, byte[] record) {
    pending.put(key, record);
  }

  @Override
  public void remove(String key) {
    pending.put(key, null);
  }

  @Override
  public void commit() throws IOException {
    if (full) {
      pending.clear();
      throw new IOException("No space left on device");
    }
    pending.forEach((key, record) -> committed.compute(key, (same, old) -> record));
    pending.clear();
  }

  @Override
  public boolean mayBlock() {
    return mayBlock;
  }

  @Override
  public void close() {
    pending.clear();
    if (losesAllOnClose) {
      committed.clear();
    }
  }
}
