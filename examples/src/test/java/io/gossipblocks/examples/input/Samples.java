package io.gossipblocks.examples.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Readers whose notes are kept, and a place for their files. */
abstract class Samples {
  final InputFiles files = new InputFiles();
  final List<String> notes = new ArrayList<>();
  @TempDir Path folder;

  @BeforeEach
  void keepNotes() {
    files.notes = notes::add;
  }

  Path file(String text) {
    return file(text.getBytes(UTF_8));
  }

  Path file(byte[] bytes) {
    try {
      return Files.write(folder.resolve("sample.csv"), bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
