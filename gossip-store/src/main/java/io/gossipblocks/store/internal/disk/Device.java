package io.gossipblocks.store.internal.disk;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Makes files and their names survive a loss of power. */
final class Device {
  private Device() {}

  /** Forces a file's contents. On POSIX this drops the locks that the process has on the file. */
  static void force(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.force(true);
    }
  }

  /** Forces a directory's list of files. Windows cannot, and need not. */
  static void forceNames(Path directory) throws IOException {
    if (directory.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
        channel.force(true);
      }
    }
  }

  /** Forces the name of a directory in its parent, if that can be read. */
  static void forceOwnName(Path directory) throws IOException {
    Path parent = directory.toRealPath().getParent();
    if (parent != null && Files.isReadable(parent)) {
      forceNames(parent);
    }
  }

  /** Creates a directory and its missing parents. */
  static void createDirectories(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      Path parent = directory.toAbsolutePath().getParent();
      if (parent != null) {
        createDirectories(parent);
      }
      Files.createDirectories(directory);
      forceOwnName(directory);
    }
  }
}
