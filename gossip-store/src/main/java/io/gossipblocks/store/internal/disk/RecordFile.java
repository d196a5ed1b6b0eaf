package io.gossipblocks.store.internal.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The records, in an SQLite database with a write-ahead log. SQLite keeps commits atomic but does
 * not check the data, so each record carries a checksum, and each commit its {@link Totals}.
 *
 * <p>A table that is ordered by its key stores the key once and finds a row in one descent, but
 * gives a row of over 1,000 bytes a page of its own: four times its size. So only a record's head
 * is kept there, and the tail in a second table, where tails share their pages.
 */
final class RecordFile implements Closeable {
  static final String FILE = "records.db";
  static final String LOG = FILE + "-wal";
  static final String LOG_INDEX = FILE + "-shm";

  /** The tables, by their names' order, in the very words that SQLite keeps. */
  static final List<String> SCHEMA =
      List.of(
          "CREATE TABLE records (key BLOB PRIMARY KEY, checksum INTEGER NOT NULL, tail INTEGER,"
              + " head BLOB NOT NULL) STRICT, WITHOUT ROWID",
          "CREATE TABLE tails (id INTEGER PRIMARY KEY, bytes BLOB NOT NULL) STRICT",
          "CREATE TABLE totals (commits INTEGER NOT NULL, records INTEGER NOT NULL,"
              + " checksums INTEGER NOT NULL) STRICT");

  private static final int HEAD_BYTES = 256;
  private static final String ROWS =
      "SELECT key, checksum, head, bytes FROM records LEFT JOIN tails ON id = tail";

  /** Shows records to a visitor. */
  @FunctionalInterface
  interface Source {
    void scan(RecordVisitor visitor) throws IOException;
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Row(byte[] key, int checksum, byte[] record) {}

  /** What a change must know of the row that it replaces. */
  private record Replaced(int checksum, @Nullable Long tail) {}

  private final Sqlite sqlite;
  private final RecentRecords recent = new RecentRecords(HEAD_BYTES);

  /** The totals with the changes so far. Null unless a transaction is open. */
  private @Nullable Totals pending;

  private RecordFile(Sqlite sqlite) {
    this.sqlite = sqlite;
  }

  /** Opens the file for writing. The caller must then force the names: the log may be new. */
  static RecordFile open(Path directory) throws IOException {
    // A killed process may have left a commit in the log that it had not forced yet.
    if (Files.exists(directory.resolve(LOG))) {
      Device.force(directory.resolve(LOG));
    }
    // SQLite would open a file that it may not write for reading, without a word.
    Device.force(directory.resolve(FILE));
    return over(Sqlite.open(directory.resolve(FILE), Sqlite.Mode.WRITE));
  }

  static RecordFile over(Sqlite sqlite) {
    return new RecordFile(sqlite);
  }

  /** Replaces the file by one that has these records at this commit, and forces it. */
  static void build(Path directory, long commit, Source source) throws IOException {
    delete(directory);
    Path path = directory.resolve(FILE);
    try (RecordFile file = over(Sqlite.open(path, Sqlite.Mode.BUILD))) {
      file.sqlite.run(String.join(";", SCHEMA));
      file.sqlite.update("INSERT INTO totals VALUES (?, 0, 0)", commit - 1);
      file.begin();
      source.scan(file::put);
      file.commit();
      file.sqlite.run("PRAGMA journal_mode = WAL");
    }
    Device.force(path);
    Device.forceNames(directory);
  }

  static void delete(Path directory) throws IOException {
    for (String name : List.of(LOG, LOG_INDEX, FILE + "-journal", FILE)) {
      Files.deleteIfExists(directory.resolve(name));
    }
  }

  /** Returns the totals that the last commit stored. */
  Totals totals() throws IOException {
    Totals totals =
        sqlite.first(
            "SELECT commits, records, checksums FROM totals",
            row -> new Totals(row.getLong(1), row.getLong(2), row.getLong(3)));
    if (totals == null) {
      throw damaged("its totals are missing");
    }
    return totals;
  }

  /** Shows every record to a visitor, and then throws unless they add up to the totals. */
  void scan(RecordVisitor visitor) throws IOException {
    Totals expected = pending == null ? totals() : pending;
    var seen =
        new Object() {
          Totals totals = Totals.empty(expected.commit());
          byte @Nullable [] key;
        };
    sqlite.forEach(
        ROWS + " ORDER BY key",
        result -> {
          Row row = checked(result);
          requireOrder(seen.key, row.key());
          seen.key = row.key();
          seen.totals = seen.totals.plus(row.checksum());
          visitor.accept(KeyBytes.toKey(row.key()), row.record());
        });
    if (!seen.totals.equals(expected)) {
      throw damaged("its records do not add up to its totals");
    }
  }

  /** Returns a record if it is in memory. Any thread. */
  byte @Nullable [] recall(String key) {
    return recent.get(key);
  }

  byte @Nullable [] read(String key) throws IOException {
    byte[] record = recent.get(key);
    if (record == null) {
      record = search(KeyBytes.of(key));
      recent.set(key, record);
    }
    return record;
  }

  /**
   * A search that a damaged key has misled ends beside that key. So a key is called absent only if
   * the rows on both sides of the gap are sound.
   */
  private byte @Nullable [] search(byte[] bytes) throws IOException {
    Row next = sqlite.first(ROWS + " WHERE key >= ? ORDER BY key LIMIT 1", this::checked, bytes);
    if (next != null) {
      if (Arrays.equals(next.key(), bytes)) {
        return next.record();
      }
      requireOrder(bytes, next.key());
    }
    Row previous =
        sqlite.first(ROWS + " WHERE key < ? ORDER BY key DESC LIMIT 1", this::checked, bytes);
    requireOrder(previous == null ? null : previous.key(), bytes);
    return null;
  }

  void put(String key, byte[] record) throws IOException {
    Totals totals = begin();
    byte[] bytes = KeyBytes.of(key);
    int checksum = Totals.checksum(bytes, record);
    Replaced old = find(key, bytes);
    Long tail = replaceTail(old == null ? null : old.tail(), record);
    sqlite.update(
        old == null
            ? "INSERT INTO records (checksum, tail, head, key) VALUES (?, ?, ?, ?)"
            : "UPDATE records SET checksum = ?, tail = ?, head = ? WHERE key = ?",
        checksum,
        tail,
        record.length > HEAD_BYTES ? Arrays.copyOf(record, HEAD_BYTES) : record,
        bytes);
    pending = (old == null ? totals : totals.minus(old.checksum())).plus(checksum);
    recent.set(key, record);
  }

  void remove(String key) throws IOException {
    Totals totals = begin();
    byte[] bytes = KeyBytes.of(key);
    Replaced old = find(key, bytes);
    if (old != null) {
      replaceTail(old.tail(), new byte[0]);
      sqlite.update("DELETE FROM records WHERE key = ?", bytes);
      pending = totals.minus(old.checksum());
      recent.set(key, null);
    }
  }

  /** Forces the changes to the device, and returns the number of this commit. */
  long commit() throws IOException {
    Totals totals = begin();
    long commit = totals.commit() + 1;
    sqlite.update(
        "UPDATE totals SET commits = ?, records = ?, checksums = ?",
        commit,
        totals.records(),
        totals.checksums());
    sqlite.update("COMMIT");
    pending = null;
    return commit;
  }

  /**
   * Drops the changes since the last commit, as is due after any failure. SQLite may have done so
   * already, and then reports a plain error. Should a transaction stay open, the next one fails to
   * begin and comes here again.
   */
  void rollBack(Throwable cause) {
    recent.clear();
    pending = null;
    try {
      sqlite.update("ROLLBACK");
    } catch (IOException e) {
      if (!(e instanceof DamagedFileException)) {
        cause.addSuppressed(e);
      }
    }
  }

  /** Closes the file, and leaves out any changes that have not been committed. */
  @Override
  public void close() throws IOException {
    sqlite.close();
  }

  private Totals begin() throws IOException {
    if (pending == null) {
      sqlite.update("BEGIN");
      pending = totals();
    }
    return pending;
  }

  private @Nullable Replaced find(String text, byte[] key) throws IOException {
    byte[] known = recent.get(text);
    if (known != null) {
      return new Replaced(Totals.checksum(key, known), null);
    }
    return sqlite.first(
        "SELECT checksum, tail FROM records WHERE key = ?",
        row -> {
          long tail = row.getLong(2);
          return new Replaced(row.getInt(1), tail == 0 ? null : tail);
        },
        key);
  }

  /**
   * Returns the id of the record's tail, from 1, or null if it needs none. A tail that changes its
   * length moves to the end, where pages are filled; in its place it would leave them half empty.
   */
  private @Nullable Long replaceTail(@Nullable Long id, byte[] record) throws IOException {
    byte[] tail = Arrays.copyOfRange(record, Math.min(HEAD_BYTES, record.length), record.length);
    if (id != null) {
      String inPlace = "UPDATE tails SET bytes = ? WHERE id = ? AND length(bytes) = ?";
      if (sqlite.update(inPlace, tail, id, tail.length) > 0) {
        return id;
      }
      sqlite.update("DELETE FROM tails WHERE id = ?", id);
    }
    if (tail.length == 0) {
      return null;
    }
    sqlite.update("INSERT INTO tails (bytes) VALUES (?)", tail);
    return sqlite.first("SELECT last_insert_rowid()", row -> row.getLong(1));
  }

  private Row checked(ResultSet row) throws SQLException, IOException {
    byte[] key = row.getBytes(1);
    byte[] record = row.getBytes(3);
    if (key == null || record == null) {
      throw damaged("a record is incomplete");
    }
    byte[] tail = record.length == HEAD_BYTES ? row.getBytes(4) : null;
    if (tail != null) {
      record = Arrays.copyOf(record, HEAD_BYTES + tail.length);
      System.arraycopy(tail, 0, record, HEAD_BYTES, tail.length);
    }
    int checksum = Totals.checksum(key, record);
    if (row.getLong(2) != checksum) {
      throw damaged("a record does not match its checksum");
    }
    return new Row(key, checksum, record);
  }

  private void requireOrder(byte @Nullable [] lower, byte[] higher) throws IOException {
    if (lower != null && Arrays.compareUnsigned(lower, higher) >= 0) {
      throw damaged("its keys are out of order");
    }
  }

  private DamagedFileException damaged(String why) {
    return new DamagedFileException(sqlite.file(), why, null);
  }
}
