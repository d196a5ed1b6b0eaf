package io.gossipblocks.store.internal.disk;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The number of a commit that is known to have reached the device. SQLite reads its log up to the
 * first fault and takes that for the end, and only a number kept elsewhere shows what is lost.
 *
 * <p>It is written after each commit and forced now and then, so it may lag but never leads.
 */
final class CommitMark implements Closeable {
  static final String FILE = "commits";

  private static final int BYTES = 2 * Long.BYTES;
  private static final int COMMITS_PER_FORCE = 64;

  // Not a channel, which an interrupt would close.
  private final RandomAccessFile file;

  private CommitMark(RandomAccessFile file) {
    this.file = file;
  }

  /** Writes the mark at once, so that it has its room before the disk fills. */
  static CommitMark open(Path directory, long commit) throws IOException {
    Path path = directory.resolve(FILE);
    boolean isNew = Files.notExists(path);
    CommitMark mark = new CommitMark(new RandomAccessFile(path.toFile(), "rw"));
    try {
      mark.write(commit);
      mark.file.getFD().sync();
      if (isNew) {
        Device.forceNames(directory);
      }
      return mark;
    } catch (IOException e) {
      mark.file.close();
      throw e;
    }
  }

  /** Returns the number, or 0 if none has been written. */
  static long read(Path directory) throws IOException {
    Path path = directory.resolve(FILE);
    if (!Files.exists(path) || Files.size(path) == 0) {
      return 0;
    }
    if (Files.size(path) == BYTES) {
      ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(path));
      long commit = bytes.getLong();
      long complement = bytes.getLong();
      // A loss of power can leave a new file with its length and only zeros.
      if (commit == ~complement || (commit == 0 && complement == 0)) {
        return commit;
      }
    }
    throw new DamagedFileException(path, "it does not hold a number and its complement", null);
  }

  void write(long commit) throws IOException {
    file.seek(0);
    file.write(ByteBuffer.allocate(BYTES).putLong(commit).putLong(~commit).array());
    if (commit % COMMITS_PER_FORCE == 0) {
      file.getFD().sync();
    }
  }

  @Override
  public void close() throws IOException {
    try (file) {
      file.getFD().sync();
    }
  }
}
