package io.gossipblocks.system.swarm;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gossipblocks.store.Storage;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A storage that outlives its node, can fill up, and forgets what was not committed. */
final class Disk implements Storage {
  private final boolean mayBlock;
  private Map<String, byte[]> committed = new TreeMap<>();
  private Map<String, byte[]> working = new TreeMap<>();

  boolean isFull;

  Disk(boolean mayBlock) {
    this.mayBlock = mayBlock;
  }

  /** Returns a key's committed record as text, in which its value can be recognised. */
  Optional<String> peek(String key) {
    return Optional.ofNullable(committed.get(key)).map(bytes -> new String(bytes, ISO_8859_1));
  }

  boolean hasSetAside(String key) {
    return committed.keySet().stream().anyMatch(stored -> stored.endsWith("/" + key));
  }

  @Override
  public void load(BiConsumer<String, byte[]> visitor) {
    working.forEach(visitor);
  }

  @Override
  public byte @Nullable [] read(String key) {
    return working.get(key);
  }

  @Override
  public void put(String key, byte[] record) {
    working.put(key, record);
  }

  @Override
  public void remove(String key) {
    working.remove(key);
  }

  @Override
  public void commit() throws IOException {
    if (isFull) {
      close();
      throw new IOException("no space left on device");
    }
    committed = new TreeMap<>(working);
  }

  @Override
  public boolean mayBlock() {
    return mayBlock;
  }

  @Override
  public void close() {
    working = new TreeMap<>(committed);
  }
}
