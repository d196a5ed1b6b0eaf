package io.gossipblocks.store.internal.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps a second process, and a second opening in this one, out of a directory. */
final class DirectoryLock implements Closeable {
  private static final String FILE = "lock";

  // On POSIX, closing any channel to a file drops the process's lock: it must not be opened twice.
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path realPath;
  private final FileChannel channel;

  private DirectoryLock(Path realPath, FileChannel channel) {
    this.realPath = realPath;
    this.channel = channel;
  }

  static DirectoryLock acquire(Path directory) throws IOException {
    Path realPath = directory.toRealPath();
    if (!HELD.add(realPath)) {
      throw new IOException(directory + " is in use by another node in this process");
    }
    FileChannel channel = null;
    try {
      channel =
          FileChannel.open(
              directory.resolve(FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() == null) {
        throw new IOException(directory + " is in use by another process");
      }
      return new DirectoryLock(realPath, channel);
    } catch (IOException | RuntimeException e) {
      if (channel != null) {
        channel.close();
      }
      HELD.remove(realPath);
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    try {
      channel.close();
    } finally {
      HELD.remove(realPath);
    }
  }
}
