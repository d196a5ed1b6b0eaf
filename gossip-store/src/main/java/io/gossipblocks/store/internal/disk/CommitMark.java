package io.gossipblocks.store.internal.disk;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The number of a commit that is known to have reached the device. An MVStore file that has lost
 * its end opens at an earlier commit without a word, and only a number kept elsewhere shows that.
 *
 * <p>It is written after each commit and not forced, so it may lag but never leads.
 */
final class CommitMark implements Closeable {
  static final String FILE = "commits";

  private static final int BYTES = 2 * Long.BYTES;

  private final RandomAccessFile file;

  CommitMark(Path directory) throws IOException {
    this.file = new RandomAccessFile(directory.resolve(FILE).toFile(), "rw");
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
      if (commit == ~bytes.getLong()) {
        return commit;
      }
    }
    throw new DamagedFileException(path, "it does not hold a number and its complement", null);
  }

  void write(long commit) throws IOException {
    file.seek(0);
    file.write(ByteBuffer.allocate(BYTES).putLong(commit).putLong(~commit).array());
  }

  void force() throws IOException {
    file.getFD().sync();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
