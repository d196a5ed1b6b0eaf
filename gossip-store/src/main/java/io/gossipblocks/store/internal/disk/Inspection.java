package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads a whole {@link RecordFile} without changing it, and refuses it unless all is there. */
final class Inspection {
  /** The magic, pages of 4,096 bytes, and the two bytes that ask for a write-ahead log. */
  private static final String FIRST_BYTES = "SQLite format 3\0\20\0\2\2";

  private Inspection() {}

  /** Returns the totals of the last commit, which must not be before the given one. */
  static Totals verify(Path directory, long leastCommit) throws IOException {
    Path path = directory.resolve(RecordFile.FILE);
    DamagedFileException.requireContent(path);
    try (InputStream in = Files.newInputStream(path)) {
      if (!new String(in.readNBytes(FIRST_BYTES.length()), ISO_8859_1).equals(FIRST_BYTES)) {
        throw new DamagedFileException(path, "it does not begin as it was written", null);
      }
    }
    List<Path> scratch =
        Stream.of(RecordFile.LOG_INDEX, RecordFile.LOG)
            .map(directory::resolve)
            .filter(Files::notExists)
            .toList();
    try {
      return verify(path, Sqlite.Mode.INSPECT, leastCommit);
    } catch (IOException e) {
      if (!Sqlite.lackedSharedMemory(e)) {
        throw e;
      }
      return verify(path, Sqlite.Mode.INSPECT_WITHOUT_ROOM, leastCommit);
    } finally {
      for (Path file : scratch) {
        Files.deleteIfExists(file);
      }
    }
  }

  private static Totals verify(Path path, Sqlite.Mode mode, long leastCommit) throws IOException {
    try (Sqlite sqlite = Sqlite.open(path, mode)) {
      List<String> schema = new ArrayList<>();
      sqlite.forEach(
          "SELECT sql FROM sqlite_schema ORDER BY name", row -> schema.add(row.getString(1)));
      if (!schema.equals(RecordFile.SCHEMA)) {
        throw new DamagedFileException(path, "its tables are not as they were made", null);
      }
      RecordFile records = RecordFile.over(sqlite);
      Totals stored = records.totals();
      if (stored.commit() < leastCommit) {
        String why = "with its log %s, it ends at commit %d, but %d were made";
        throw new DamagedFileException(
            path, why.formatted(RecordFile.LOG, stored.commit(), leastCommit), null);
      }
      records.scan((key, record) -> Interrupts.check());
      // What no record shows: the lists of free space, and the columns' types.
      String verdict = sqlite.first("PRAGMA quick_check(1)", row -> row.getString(1));
      if (!"ok".equals(verdict)) {
        throw new DamagedFileException(path, String.valueOf(verdict).replace('\n', ' '), null);
      }
      return stored;
    }
  }
}
