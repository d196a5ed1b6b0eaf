package io.gossipblocks.store.internal.copies;

import io.gossipblocks.store.Storage;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Keeps records on the heap, also after it is closed. */
public final class MemoryStorage implements Storage {
  private final Map<String, byte[]> records = new LinkedHashMap<>();
  private volatile boolean inUse;

  @Override
  public void load(BiConsumer<String, byte[]> visitor) {
    if (inUse) {
      throw new IllegalStateException(
          "the storage is in use: give each store of each node its own");
    }
    inUse = true;
    records.forEach(visitor);
  }

  @Override
  public byte @Nullable [] read(String key) {
    return records.get(key);
  }

  @Override
  public void put(String key, byte[] record) {
    records.put(key, record);
  }

  @Override
  public void remove(String key) {
    records.remove(key);
  }

  @Override
  public void commit() {}

  @Override
  public boolean mayBlock() {
    return false;
  }

  @Override
  public void close() {
    inUse = false;
  }
}
