package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;
import org.sqlite.SQLiteOpenMode;

/** A connection to one SQLite file, whose failures name that file. For one thread at a time. */
final class Sqlite implements Closeable {
  private static final boolean IS_WINDOWS = System.getProperty("os.name").startsWith("Windows");
  private static final int MAX_PATH_BYTES = 493;

  /** What a connection is for, with the settings that this needs, in their order. */
  enum Mode {
    /** Fills a new file, which is thrown away after a crash and so needs no journal. */
    BUILD(
        "rwc",
        "page_size = 4096",
        "auto_vacuum = FULL",
        "locking_mode = EXCLUSIVE",
        "journal_mode = OFF",
        "synchronous = OFF"),

    /** Reads without changing the file or its log; a writer would merge the two on closing. */
    INSPECT("ro"),

    /**
     * The same on a full disk, with the log's index on the heap. That takes an exclusive lock,
     * which a reader gets only where locks do nothing. It deletes a log without any whole commit.
     */
    INSPECT_WITHOUT_ROOM(
        IS_WINDOWS ? "ro&vfs=win32-none" : "ro&vfs=unix-none", "locking_mode = EXCLUSIVE"),

    /** Forces each commit. The exclusive lock saves system calls, and a file of shared memory. */
    WRITE(
        "rw",
        "locking_mode = EXCLUSIVE",
        "synchronous = FULL",
        "fullfsync = ON",
        "wal_autocheckpoint = 1000",
        "journal_size_limit = " + (8 << 20));

    private final String access;
    private final String pragmas;

    Mode(String access, String... pragmas) {
      this.access = access;
      StringBuilder all = new StringBuilder();
      for (String pragma : pragmas) {
        all.append("PRAGMA ").append(pragma).append(';');
      }
      this.pragmas =
          all
              + "PRAGMA cache_size = -16384; PRAGMA temp_store = MEMORY;"
              + " PRAGMA cell_size_check = ON";
    }
  }

  /** Makes something of the current row of a result. */
  @FunctionalInterface
  interface RowReader<T> {
    T read(ResultSet row) throws SQLException, IOException;
  }

  /** Is shown each row of a result. */
  @FunctionalInterface
  interface RowVisitor {
    void accept(ResultSet row) throws SQLException, IOException;
  }

  private final Path file;
  private final Connection connection;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  private Sqlite(Path file, Connection connection) {
    this.file = file;
    this.connection = connection;
  }

  static Sqlite open(Path file, Mode mode) throws IOException {
    if (!IS_WINDOWS
        && file.resolveSibling(".").toRealPath().toString().getBytes(UTF_8).length
            > MAX_PATH_BYTES) {
      throw new IOException(
          file
              + " cannot be used: SQLite allows its directory a path of "
              + MAX_PATH_BYTES
              + " bytes");
    }
    SQLiteConfig config = new SQLiteConfig();
    config.setOpenMode(SQLiteOpenMode.OPEN_URI);
    config.setGetGeneratedKeys(false);
    config.setBusyTimeout(0);
    Sqlite sqlite;
    try {
      // As a URI, since the driver would take a question mark in a plain path for its own.
      String url = "jdbc:sqlite:" + file.toUri().toASCIIString() + "?mode=" + mode.access;
      sqlite = new Sqlite(file, config.createConnection(url));
    } catch (SQLException e) {
      throw failure(file, e);
    }
    try {
      sqlite.run(mode.pragmas);
      return sqlite;
    } catch (IOException e) {
      sqlite.close();
      throw e;
    }
  }

  /** Returns whether a failure came from the file in which SQLite would index its log. */
  static boolean lackedSharedMemory(IOException failure) {
    return failure.getCause() instanceof SQLiteException cause
        && cause.getResultCode().name().startsWith("SQLITE_IOERR_SHM");
  }

  Path file() {
    return file;
  }

  /** Runs statements that are needed once. */
  void run(String script) throws IOException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(script);
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  /** Returns how many rows it changed. */
  int update(String sql, @Nullable Object... arguments) throws IOException {
    try {
      return prepare(sql, arguments).executeUpdate();
    } catch (SQLException e) {
      throw failureOf(sql, e);
    }
  }

  /** Returns what the reader makes of the first row, or null if there is none. */
  <T> @Nullable T first(String sql, RowReader<T> reader, @Nullable Object... arguments)
      throws IOException {
    try (ResultSet rows = prepare(sql, arguments).executeQuery()) {
      return rows.next() ? reader.read(rows) : null;
    } catch (SQLException e) {
      throw failureOf(sql, e);
    }
  }

  void forEach(String sql, RowVisitor visitor) throws IOException {
    try (ResultSet rows = prepare(sql).executeQuery()) {
      while (rows.next()) {
        visitor.accept(rows);
      }
    } catch (SQLException e) {
      throw failureOf(sql, e);
    }
  }

  /** Rolls back what has not been committed. */
  @Override
  public void close() throws IOException {
    try {
      connection.close();
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  private PreparedStatement prepare(String sql, @Nullable Object... arguments) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  /** The driver closes a statement after most failures, so it is prepared anew after any. */
  private IOException failureOf(String sql, SQLException e) {
    PreparedStatement spent = statements.remove(sql);
    try {
      if (spent != null) {
        spent.close();
      }
    } catch (SQLException again) {
      e.addSuppressed(again);
    }
    return failure(file, e);
  }

  private static IOException failure(Path file, SQLException e) {
    return switch (SQLiteErrorCode.getErrorCode(e.getErrorCode())) {
      // Our statements are fixed, so a plain error means that the tables are not ours any more.
      case SQLITE_CORRUPT, SQLITE_NOTADB, SQLITE_ERROR ->
          new DamagedFileException(file, String.valueOf(e.getMessage()), e);
      case SQLITE_BUSY -> new IOException(file + " is in use by another program", e);
      default -> new IOException(file + " cannot be used: " + e.getMessage(), e);
    };
  }
}
