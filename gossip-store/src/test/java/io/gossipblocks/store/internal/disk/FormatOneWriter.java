package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.store.Storage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.ByteArrayDataType;
import org.h2.mvstore.type.StringDataType;

/** Writes a new directory as release 0.1.0 does, with the same MVStore and the same settings. */
final class FormatOneWriter implements Storage {
  static final long NODE_ID = 0x0123456789abcdefL;

  private final Path directory;
  private final MVStore store;
  private final MVMap<String, byte[]> records;
  private long commits;
  private long checksums;

  FormatOneWriter(Path directory) throws IOException {
    this.directory = Files.createDirectories(directory);
    new Identity(1, NODE_ID, 1).write(directory);
    store = builder(directory).open();
    store.setRetentionTime(0);
    records = map(store, "records");
    commit();
  }

  static MVStore.Builder builder(Path directory) {
    return new MVStore.Builder()
        .fileName(directory.resolve("records.mv").toString())
        .autoCommitDisabled()
        .autoCommitBufferSize(0);
  }

  static MVMap<String, byte[]> map(MVStore store, String name) {
    return store.openMap(
        name,
        new MVMap.Builder<String, byte[]>()
            .keyType(StringDataType.INSTANCE)
            .valueType(ByteArrayDataType.INSTANCE));
  }

  @Override
  public void put(String key, byte[] record) {
    remove(key);
    int checksum = Totals.checksum(key.getBytes(UTF_8), record);
    records.put(key, ByteBuffer.allocate(4 + record.length).putInt(checksum).put(record).array());
    checksums += Integer.toUnsignedLong(checksum);
  }

  @Override
  public void remove(String key) {
    byte[] old = records.remove(key);
    checksums -= old == null ? 0 : Integer.toUnsignedLong(ByteBuffer.wrap(old).getInt());
  }

  @Override
  public void commit() throws IOException {
    commits++;
    map(store, "state")
        .put("totals", ByteBuffer.allocate(16).putLong(commits).putLong(checksums).array());
    if (commits % 16 == 0) {
      store.compact(50, 1 << 20);
    }
    store.commit();
    Files.write(directory.resolve("commits"), Directories.mark(commits));
  }

  @Override
  public void load(BiConsumer<String, byte[]> visitor) {
    throw new UnsupportedOperationException();
  }

  @Override
  public byte[] read(String key) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {
    store.close(0);
  }
}
