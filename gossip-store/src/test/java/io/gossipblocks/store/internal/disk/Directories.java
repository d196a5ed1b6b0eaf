package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.store.DataDirectory;
import io.gossipblocks.store.Storage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Looks into data directories. Bytes are held in buffers, which compare by content. */
final class Directories {
  private Directories() {}

  static Map<String, ByteBuffer> contents(Storage storage) throws IOException {
    Map<String, ByteBuffer> contents = new TreeMap<>();
    storage.load((key, record) -> assertThat(contents.put(key, ByteBuffer.wrap(record))).isNull());
    return contents;
  }

  static Map<String, ByteBuffer> contents(Path directory) throws IOException {
    try (DataDirectory opened = DataDirectory.open(directory)) {
      return contents(opened);
    }
  }

  /** Leaves the lock file alone, since reading it would release this process's lock. */
  static Map<String, ByteBuffer> files(Path directory) throws IOException {
    Map<String, ByteBuffer> files = new TreeMap<>();
    try (Stream<Path> listed = Files.list(directory)) {
      for (Path file : listed.filter(path -> !path.endsWith("lock")).toList()) {
        files.put(file.getFileName().toString(), ByteBuffer.wrap(Files.readAllBytes(file)));
      }
    }
    return files;
  }

  /** Gives a directory these files and no others. */
  static Path restore(Path directory, Map<String, ByteBuffer> files) throws IOException {
    try (Stream<Path> listed = Files.list(Files.createDirectories(directory))) {
      for (Path file : listed.toList()) {
        Files.delete(file);
      }
    }
    for (Map.Entry<String, ByteBuffer> file : files.entrySet()) {
      Files.write(directory.resolve(file.getKey()), file.getValue().array());
    }
    return directory;
  }

  static Map<String, ByteBuffer> with(Map<String, ByteBuffer> files, String name, byte[] bytes) {
    Map<String, ByteBuffer> changed = new TreeMap<>(files);
    changed.put(name, ByteBuffer.wrap(bytes));
    return changed;
  }

  static Map<String, ByteBuffer> flipped(Map<String, ByteBuffer> files, String name, int bit) {
    byte[] bytes = files.get(name).array().clone();
    bytes[bit / 8] ^= (byte) (1 << bit % 8);
    return with(files, name, bytes);
  }

  /** Returns where a text last occurs in a file. */
  static int offsetOf(String text, ByteBuffer file) {
    int offset = new String(file.array(), ISO_8859_1).lastIndexOf(text);
    assertThat(offset).as("the place of %s", text).isNotNegative();
    return offset;
  }

  static byte[] mark(long commit) {
    return ByteBuffer.allocate(16).putLong(commit).putLong(~commit).array();
  }

  static void assertRefused(Path directory, String message) throws IOException {
    Map<String, ByteBuffer> before = files(directory);
    assertThatThrownBy(() -> DataDirectory.open(directory).close())
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith(message);
    assertThat(files(directory)).isEqualTo(before);
  }
}
