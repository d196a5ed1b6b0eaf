package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparingLong;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The records of a format 1 directory, as of the highest commit whose checksums all add up. */
final class FormatOneRecords {
  static final String FILE = "records.mv";

  private final Path path;
  private final MvStoreFile.Snapshot snapshot;
  private final long commit;
  private final long checksums;
  private long count;

  private FormatOneRecords(Path path, MvStoreFile.Snapshot snapshot) throws IOException {
    this.path = path;
    this.snapshot = snapshot;
    List<byte[]> state = new ArrayList<>();
    snapshot.scan("state", (key, value) -> state.add(value));
    if (state.size() != 1 || state.get(0).length != 2 * Long.BYTES) {
      throw new DamagedFileException(path, "its totals are missing", null);
    }
    ByteBuffer totals = ByteBuffer.wrap(state.get(0));
    this.commit = totals.getLong();
    this.checksums = totals.getLong();
  }

  /**
   * Finds that commit, and refuses the file if it is before the given one. The search does not stop
   * at the given one, since the commit mark may lag.
   */
  static FormatOneRecords find(Path path, MvStoreFile file, long leastCommit) throws IOException {
    List<MvStoreFile.Chunk> chunks = new ArrayList<>(file.chunks());
    chunks.sort(
        comparingLong(MvStoreFile.Chunk::version)
            .thenComparingLong(MvStoreFile.Chunk::time)
            .reversed());
    FormatOneRecords best = null;
    DamagedFileException firstFault = null;
    long wanted = Math.max(1, leastCommit);
    for (MvStoreFile.Chunk chunk : chunks) {
      // Every commit took a version, so no chunk from here on can hold a high enough one.
      if (chunk.version() < wanted) {
        break;
      }
      try {
        FormatOneRecords candidate = new FormatOneRecords(path, file.at(chunk));
        if (candidate.commit >= wanted && candidate.commit <= chunk.version()) {
          candidate.scan((key, record) -> {});
          best = candidate;
          wanted = candidate.commit + 1;
        }
      } catch (DamagedFileException e) {
        firstFault = firstFault == null ? e : firstFault;
      }
    }
    if (best == null) {
      throw new DamagedFileException(
          path, "it holds no whole commit from number %d on".formatted(wanted), firstFault);
    }
    return best;
  }

  long commit() {
    return commit;
  }

  long count() {
    return count;
  }

  /** Shows every record to a visitor, and then throws unless they were all. */
  void scan(RecordVisitor visitor) throws IOException {
    Totals[] seen = {Totals.empty(commit)};
    snapshot.scan(
        "records",
        (key, stored) -> {
          byte[] record =
              Arrays.copyOfRange(stored, Math.min(Integer.BYTES, stored.length), stored.length);
          int checksum = Totals.checksum(key.getBytes(UTF_8), record);
          if (stored.length < Integer.BYTES || ByteBuffer.wrap(stored).getInt() != checksum) {
            throw new DamagedFileException(path, "a record does not match its checksum", null);
          }
          seen[0] = seen[0].plus(checksum);
          visitor.accept(key, record);
        });
    if (seen[0].checksums() != checksums) {
      throw new DamagedFileException(path, "records are missing", null);
    }
    count = seen[0].records();
  }
}
