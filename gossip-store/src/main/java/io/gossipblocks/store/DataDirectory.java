package io.gossipblocks.store;

import io.gossipblocks.store.internal.disk.DiskStorage;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A {@link Storage} on disk, which also keeps the node's id. A node that restarts under the same id
 * returns to the same place on the ring, where its copies belong.
 *
 * <p>Values stay on disk; keys and their versions are also held on the heap. Thread-safe. Only the
 * library implements it.
 */
public interface DataDirectory extends Storage {
  /**
   * Opens a directory, or creates it, and locks it until {@link #close}. This blocks while it
   * checks every record. Files that it refuses are left as they are. A directory of release 0.1.0
   * is migrated first, which needs room for a copy of its records; 0.1.0 cannot open it afterwards.
   *
   * @throws IOException naming the file, if the directory is in use, damaged, written by a newer
   *     release or not writable, or if SQLite's native library cannot be loaded
   * @throws java.io.InterruptedIOException if the thread is interrupted, which harms nothing
   */
  static DataDirectory open(Path directory) throws IOException {
    return DiskStorage.open(directory);
  }

  /** Returns the id that was drawn at random when the directory was created. */
  long nodeId();

  /** Returns how often the directory has been opened, this time included. */
  long incarnation();
}
