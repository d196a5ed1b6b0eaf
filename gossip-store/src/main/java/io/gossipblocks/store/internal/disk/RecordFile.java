package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.zip.CRC32C;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.h2.mvstore.type.ByteArrayDataType;
import org.h2.mvstore.type.StringDataType;
import org.jspecify.annotations.Nullable;

/**
 * The records, in an MVStore file. MVStore checks its own structure but not the data, so each
 * record carries a checksum, and each commit their sum. Its methods throw what MVStore throws.
 */
final class RecordFile {
  static final String FILE = "records.mv";

  private static final String TOTALS = "totals";
  private static final int CACHE_MEGABYTES = 16;
  private static final int COMMITS_PER_COMPACTION = 16;
  private static final int TARGET_FILL_PERCENT = 50;
  private static final int COMPACTION_BYTES = 1 << 20;

  private final Path path;
  private final MVStore store;
  private final MVMap<String, byte[]> records;
  private final MVMap<String, byte[]> state;
  private long commits;
  private long checksums;

  private RecordFile(Path path, MVStore store) {
    this.path = path;
    this.store = store;
    this.records = openMap("records");
    this.state = openMap("state");
    ByteBuffer totals = ByteBuffer.wrap(state.getOrDefault(TOTALS, new byte[2 * Long.BYTES]));
    this.commits = totals.getLong();
    this.checksums = totals.getLong();
  }

  /**
   * Opens the file for writing, or creates it.
   *
   * <p>After a crash, MVStore's ordinary opening often stops some commits short of the last. Its
   * recovery mode finds that one, but would go on to read a damaged page as an empty one. So the
   * file is recovered, closed cleanly, and opened again.
   */
  static RecordFile open(Path directory) throws IOException {
    Path path = directory.resolve(FILE);
    RecordFile recovered = open(path, new MVStore.Builder().recoveryMode());
    recovered.store.close(0);
    RecordFile file = open(path, new MVStore.Builder());
    if (file.commits != recovered.commits) {
      file.abandon();
      throw new DamagedFileException(path, "it does not open at its last commit", null);
    }
    // MVStore would keep dead chunks for 45 s in case the newer ones are not on the device yet.
    file.store.setRetentionTime(0);
    return file;
  }

  /** Reads the whole file without changing it, and refuses it unless all is there. */
  static void verify(Path directory, long leastCommits) throws IOException {
    Path path = directory.resolve(FILE);
    if (!Files.exists(path) || Files.size(path) == 0) {
      throw new DamagedFileException(path, "it is missing or empty", null);
    }
    if (!Files.isReadable(path)) {
      throw new IOException(path + " is not readable");
    }
    RecordFile file = null;
    try {
      file = open(path, new MVStore.Builder().readOnly().recoveryMode());
      if (file.commits < Math.max(1, leastCommits)) {
        String why = "it ends at commit %d, but %d were made";
        throw new DamagedFileException(path, why.formatted(file.commits, leastCommits), null);
      }
      if (file.scan((key, record) -> {}) != file.checksums) {
        throw new DamagedFileException(path, "records are missing", null);
      }
    } catch (RuntimeException | AssertionError e) {
      if (e instanceof MVStoreException failure
          && failure.getErrorCode() == DataUtils.ERROR_UNSUPPORTED_FORMAT) {
        throw new IOException(path + " is from a newer release: " + e.getMessage(), e);
      }
      throw new DamagedFileException(path, e.toString(), e);
    } finally {
      if (file != null) {
        file.abandon();
      }
    }
  }

  /** Shows every record to a visitor, and returns the sum of their checksums. */
  long scan(BiConsumer<String, byte[]> visitor) throws IOException {
    long sum = 0;
    for (Map.Entry<String, byte[]> stored : records.entrySet()) {
      visitor.accept(stored.getKey(), unwrap(stored.getKey(), stored.getValue()));
      sum += checksumIn(stored.getValue());
    }
    return sum;
  }

  byte @Nullable [] read(String key) throws IOException {
    byte[] stored = records.get(key);
    return stored == null ? null : unwrap(key, stored);
  }

  void put(String key, byte[] record) {
    ByteBuffer stored = ByteBuffer.allocate(Integer.BYTES + record.length);
    stored.putInt(checksum(key, record)).put(record);
    checksums += checksumIn(stored.array()) - checksumIn(records.put(key, stored.array()));
  }

  void remove(String key) {
    checksums -= checksumIn(records.remove(key));
  }

  /** Forces the changes to the device, and returns the number of this commit. */
  long commit() {
    commits++;
    state.put(
        TOTALS, ByteBuffer.allocate(2 * Long.BYTES).putLong(commits).putLong(checksums).array());
    if (commits % COMMITS_PER_COMPACTION == 0) {
      store.compact(TARGET_FILL_PERCENT, COMPACTION_BYTES);
    }
    store.commit();
    store.sync();
    return commits;
  }

  /** Closes the file, and leaves out any changes that have not been committed. */
  void close() {
    if (store.hasUnsavedChanges()) {
      abandon();
    } else {
      store.close(0);
    }
  }

  /** Closes the file without writing. MVStore then opens it as it would after a crash. */
  void abandon() {
    store.closeImmediately();
  }

  private static RecordFile open(Path path, MVStore.Builder builder) {
    MVStore store =
        builder
            .fileName(path.toAbsolutePath().toString())
            .autoCommitDisabled()
            .autoCommitBufferSize(0)
            .cacheSize(CACHE_MEGABYTES)
            .open();
    try {
      return new RecordFile(path, store);
    } catch (RuntimeException e) {
      store.closeImmediately();
      throw e;
    }
  }

  /** The types are named, since the default would fall back on Java serialisation. */
  private MVMap<String, byte[]> openMap(String name) {
    return store.openMap(
        name,
        new MVMap.Builder<String, byte[]>()
            .keyType(StringDataType.INSTANCE)
            .valueType(ByteArrayDataType.INSTANCE));
  }

  private byte[] unwrap(String key, byte[] stored) throws IOException {
    byte[] record = Arrays.copyOfRange(stored, Integer.BYTES, stored.length);
    if (ByteBuffer.wrap(stored).getInt() != checksum(key, record)) {
      throw new DamagedFileException(path, "a record does not match its checksum", null);
    }
    return record;
  }

  private static int checksum(String key, byte[] record) {
    CRC32C checksum = new CRC32C();
    checksum.update(key.getBytes(UTF_8));
    checksum.update(record);
    return (int) checksum.getValue();
  }

  private static long checksumIn(byte @Nullable [] stored) {
    return stored == null ? 0 : Integer.toUnsignedLong(ByteBuffer.wrap(stored).getInt());
  }
}
