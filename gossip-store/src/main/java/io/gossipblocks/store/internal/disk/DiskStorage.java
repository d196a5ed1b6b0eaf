package io.gossipblocks.store.internal.disk;

import io.gossipblocks.store.DataDirectory;
import io.gossipblocks.store.internal.copies.Recalling;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A data directory: its lock, identity, records and commit mark. */
public final class DiskStorage implements DataDirectory, Recalling {
  @FunctionalInterface
  private interface Step {
    void run() throws IOException;
  }

  @FunctionalInterface
  private interface Query<T> {
    T call() throws IOException;
  }

  private final Path directory;
  private final DirectoryLock lock;
  private final Identity identity;
  private final CommitMark mark;
  private final RecordFile records;
  private boolean inUse;
  private boolean closed;

  private DiskStorage(
      Path directory, DirectoryLock lock, Identity identity, CommitMark mark, RecordFile records) {
    this.directory = directory;
    this.lock = lock;
    this.identity = identity;
    this.mark = mark;
    this.records = records;
  }

  /** See {@link DataDirectory#open}. */
  public static DataDirectory open(Path directory) throws IOException {
    if (Files.exists(directory) && !Files.isDirectory(directory)) {
      throw new IOException(directory + " is not a directory");
    }
    try {
      Interrupts.check();
      Device.createDirectories(directory);
      DirectoryLock lock = DirectoryLock.acquire(directory);
      try {
        return nextLife(directory, lock);
      } catch (IOException | RuntimeException | Error e) {
        lock.close();
        throw e;
      }
    } catch (IOException e) {
      throw explained(directory, e);
    }
  }

  private static DiskStorage nextLife(Path directory, DirectoryLock lock) throws IOException {
    NativeLibrary.load(directory);
    Identity last = lastIdentity(directory);
    if (last.incarnation() == 0) {
      // Its creation has not ended, so it has nothing to lose.
      RecordFile.build(directory, 1, nothing -> {});
      Device.forceOwnName(directory);
    } else if (!last.isCurrentFormat()) {
      Migration.run(directory, last);
    }
    long commit = Inspection.verify(directory, CommitMark.read(directory)).commit();
    Identity next = last.next();
    RecordFile records = RecordFile.open(directory);
    try {
      next.write(directory);
      Migration.removeOldRecords(directory);
      return new DiskStorage(directory, lock, next, CommitMark.open(directory, commit), records);
    } catch (IOException | RuntimeException e) {
      records.close();
      throw e;
    }
  }

  private static Identity lastIdentity(Path directory) throws IOException {
    if (!Files.exists(directory.resolve(Identity.FILE))) {
      if (Stream.of(RecordFile.FILE, RecordFile.LOG, FormatOneRecords.FILE, CommitMark.FILE)
          .anyMatch(name -> Files.exists(directory.resolve(name)))) {
        throw new DamagedFileException(directory.resolve(Identity.FILE), "it is missing", null);
      }
      Identity.unborn(new SecureRandom().nextLong()).write(directory);
    }
    return Identity.read(directory);
  }

  private static IOException explained(Path directory, IOException e) {
    if (Thread.currentThread().isInterrupted()) {
      IOException interrupted =
          new InterruptedIOException(directory + " was not opened: the thread was interrupted");
      interrupted.initCause(e);
      return interrupted;
    }
    if (e instanceof AccessDeniedException denied) {
      return new IOException(denied.getFile() + " cannot be opened: permission denied", e);
    }
    // These give a path and no cause.
    if (e instanceof FileAlreadyExistsException blocked) {
      return new IOException(
          directory
              + " cannot be opened: "
              + blocked.getFile()
              + " is in the way, and no directory",
          e);
    }
    if (e instanceof NoSuchFileException missing) {
      return new IOException(
          directory + " cannot be opened: " + missing.getFile() + " does not exist", e);
    }
    // A full disk, for one, is reported without a file's name.
    boolean named = String.valueOf(e.getMessage()).contains(directory.toString());
    return named ? e : new IOException(directory + " cannot be opened: " + e.getMessage(), e);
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
    if (inUse && !closed) {
      throw new IllegalStateException(directory + " is in use: give each store its own directory");
    }
    inUse = true;
    run(() -> records.scan(visitor::accept));
  }

  @Override
  public byte @Nullable [] read(String key) throws IOException {
    return call(() -> Optional.ofNullable(records.read(key))).orElse(null);
  }

  @Override
  public byte @Nullable [] recall(String key) {
    return records.recall(key);
  }

  @Override
  public void put(String key, byte[] record) throws IOException {
    run(() -> records.put(key, record));
  }

  @Override
  public void remove(String key) throws IOException {
    run(() -> records.remove(key));
  }

  @Override
  public void commit() throws IOException {
    run(() -> mark.write(records.commit()));
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      try (lock;
          records) {
        mark.close();
      }
    }
  }

  @Override
  public String toString() {
    return directory.toString();
  }

  private void run(Step step) throws IOException {
    call(
        () -> {
          step.run();
          return step;
        });
  }

  /** Even a failed read may end SQLite's transaction, so any failure ends ours too. */
  private synchronized <T> T call(Query<T> query) throws IOException {
    if (closed) {
      throw new IOException(
          directory + " has been closed, as it is when its store stops: open it again");
    }
    try {
      return query.call();
    } catch (IOException | RuntimeException | Error e) {
      records.rollBack(e);
      throw e;
    }
  }
}
