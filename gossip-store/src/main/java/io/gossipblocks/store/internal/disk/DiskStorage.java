package io.gossipblocks.store.internal.disk;

import io.gossipblocks.store.DataDirectory;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.h2.mvstore.MVStoreException;
import org.jspecify.annotations.Nullable;

/** A data directory: its lock, identity, records and commit mark. */
public final class DiskStorage implements DataDirectory {
  @FunctionalInterface
  private interface Step<T> {
    T apply(RecordFile file) throws IOException;
  }

  private final Path directory;
  private final DirectoryLock lock;
  private final Identity identity;
  private final CommitMark mark;
  private @Nullable RecordFile records;
  private boolean inUse;
  private boolean closed;

  private DiskStorage(Path directory, DirectoryLock lock, Identity identity) throws IOException {
    this.directory = directory;
    this.lock = lock;
    this.identity = identity;
    this.mark = new CommitMark(directory);
  }

  /** See {@link DataDirectory#open}. */
  public static DataDirectory open(Path directory) throws IOException {
    if (Files.exists(directory) && !Files.isDirectory(directory)) {
      throw new IOException(directory + " is not a directory");
    }
    try {
      Files.createDirectories(directory);
      DirectoryLock lock = DirectoryLock.acquire(directory);
      try {
        return new DiskStorage(directory, lock, nextLife(directory));
      } catch (IOException | RuntimeException e) {
        lock.close();
        throw e;
      }
    } catch (AccessDeniedException e) {
      throw new IOException(e.getFile() + " cannot be opened: permission denied", e);
    } catch (IOException e) {
      // A full disk, for one, is reported without a file's name.
      boolean named = String.valueOf(e.getMessage()).contains(directory.toString());
      throw named ? e : new IOException(directory + " cannot be opened: " + e.getMessage(), e);
    }
  }

  /** Incarnation 0 marks a directory whose creation has not ended, and so has nothing to lose. */
  private static Identity nextLife(Path directory) throws IOException {
    if (!Files.exists(directory.resolve(Identity.FILE))) {
      if (Files.exists(directory.resolve(RecordFile.FILE))
          || Files.exists(directory.resolve(CommitMark.FILE))) {
        throw new DamagedFileException(directory.resolve(Identity.FILE), "it is missing", null);
      }
      new Identity(new SecureRandom().nextLong(), 0).write(directory);
    }
    Identity last = Identity.read(directory);
    if (last.incarnation() == 0) {
      createRecords(directory);
    }
    RecordFile.verify(directory, CommitMark.read(directory));
    Identity next = new Identity(last.nodeId(), last.incarnation() + 1);
    next.write(directory);
    return next;
  }

  private static void createRecords(Path directory) throws IOException {
    Path path = directory.resolve(RecordFile.FILE);
    Files.deleteIfExists(path);
    try {
      RecordFile file = RecordFile.open(directory);
      try {
        file.commit();
      } finally {
        file.abandon();
      }
    } catch (MVStoreException e) {
      throw failure(path, e);
    }
    Path parent = directory.toRealPath().getParent();
    if (parent != null && Files.isReadable(parent)) {
      Identity.forceNames(parent);
    }
    Identity.forceNames(directory);
  }

  @Override
  public long nodeId() {
    return identity.nodeId();
  }

  @Override
  public long incarnation() {
    return identity.incarnation();
  }

  @Override
  public synchronized void load(BiConsumer<String, byte[]> visitor) throws IOException {
    if (inUse) {
      throw new IllegalStateException(directory + " is in use: give each store its own directory");
    }
    inUse = true;
    use(file -> file.scan(visitor));
  }

  @Override
  public byte @Nullable [] read(String key) throws IOException {
    return use(file -> Optional.ofNullable(file.read(key))).orElse(null);
  }

  @Override
  public void put(String key, byte[] record) throws IOException {
    use(
        file -> {
          file.put(key, record);
          return file;
        });
  }

  @Override
  public void remove(String key) throws IOException {
    use(
        file -> {
          file.remove(key);
          return file;
        });
  }

  @Override
  public synchronized void commit() throws IOException {
    mark.write(use(RecordFile::commit));
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      try (lock;
          mark) {
        mark.force();
        if (records != null) {
          records.close();
        }
      } catch (MVStoreException e) {
        throw failure(directory.resolve(RecordFile.FILE), e);
      } finally {
        abandonRecords();
      }
    }
  }

  @Override
  public String toString() {
    return directory.toString();
  }

  /** MVStore is of no use after a failure, so the next call opens the file again. */
  private synchronized <T> T use(Step<T> step) throws IOException {
    if (closed) {
      throw new IOException(directory + " has been closed");
    }
    try {
      if (records == null) {
        records = RecordFile.open(directory);
      }
      return step.apply(records);
    } catch (MVStoreException e) {
      abandonRecords();
      throw failure(directory.resolve(RecordFile.FILE), e);
    }
  }

  private void abandonRecords() {
    if (records != null) {
      records.abandon();
      records = null;
    }
  }

  private static IOException failure(Path file, MVStoreException e) {
    Throwable root = e;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return new IOException(file + " cannot be used: " + root.getMessage(), e);
  }
}
