package io.gossipblocks.store.internal.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Names a file that is not as it was written. */
final class DamagedFileException extends IOException {
  private static final long serialVersionUID = 1;

  DamagedFileException(Path file, String why, @Nullable Throwable cause) {
    super(file + " is damaged: " + why, cause);
  }

  static void requireContent(Path file) throws IOException {
    if (!Files.exists(file) || Files.size(file) == 0) {
      throw new DamagedFileException(file, "it is missing or empty", null);
    }
  }
}
