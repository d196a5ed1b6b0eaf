package io.gossipblocks.store.internal.disk;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteJDBCLoader;

/**
 * Loads SQLite's native code, which the driver unpacks into the temporary directory. In a hardened
 * container that is read-only or noexec, and the data directory is the one place known to be ours.
 */
final class NativeLibrary {
  private static final Logger LOG = LoggerFactory.getLogger(NativeLibrary.class);
  private static final String FOLDER_PROPERTY = "org.sqlite.tmpdir";
  private static final String FOLDER = "sqlite-native";

  private NativeLibrary() {}

  /** Does nothing once it has succeeded. Unlike a connection, it tries again after a failure. */
  static synchronized void load(Path directory) throws IOException {
    try {
      initialize();
    } catch (IOException e) {
      if (System.getProperty(FOLDER_PROPERTY) != null) {
        throw e;
      }
      loadFrom(Files.createDirectories(directory.resolve(FOLDER)));
      LOG.warn(
          "SQLite's native library could not be loaded from {}, and was loaded from {} instead."
              + " -D{} chooses the place.",
          System.getProperty("java.io.tmpdir"),
          directory,
          FOLDER_PROPERTY);
    }
  }

  private static void loadFrom(Path folder) throws IOException {
    System.setProperty(FOLDER_PROPERTY, folder.toString());
    try {
      initialize();
    } finally {
      System.clearProperty(FOLDER_PROPERTY);
      // Windows keeps a loaded library's file; the next start that comes here removes it.
      File[] unpacked = folder.toFile().listFiles();
      for (File file : unpacked == null ? new File[0] : unpacked) {
        file.delete();
      }
      folder.toFile().delete();
    }
  }

  private static void initialize() throws IOException {
    try {
      SQLiteJDBCLoader.initialize();
    } catch (Exception e) {
      throw new IOException(
          ("SQLite's native library cannot be loaded. Set -D%s to a directory that is writable and"
                  + " not mounted noexec, or -Dorg.sqlite.lib.path to one that holds the library"
                  + " (%s)")
              .formatted(FOLDER_PROPERTY, e.getMessage()),
          e);
    }
  }
}
