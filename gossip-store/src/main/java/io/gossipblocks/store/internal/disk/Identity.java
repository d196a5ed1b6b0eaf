package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/** The file that says which format a directory has, whose it is, and how often it was opened. */
record Identity(long nodeId, long incarnation) {
  static final String FILE = "identity";

  private static final int FORMAT = 1;
  private static final int MAX_BYTES = 4096;
  private static final Pattern FIRST_LINE =
      Pattern.compile("gossip-blocks data directory, format (\\d{1,9})\n");
  private static final Pattern FIELDS =
      Pattern.compile("\nnode ([0-9a-f]{16})\nincarnation (\\d{1,18})\n");

  static Identity read(Path directory) throws IOException {
    Path file = directory.resolve(FILE);
    String text;
    try (InputStream in = Files.newInputStream(file)) {
      text = new String(in.readNBytes(MAX_BYTES), ISO_8859_1);
    }
    Matcher format = FIRST_LINE.matcher(text);
    if (format.lookingAt() && Integer.parseInt(format.group(1)) > FORMAT) {
      throw new IOException(
          "%s is from a newer release: it has format %s, and this release reads format %d"
              .formatted(file, format.group(1), FORMAT));
    }
    Matcher fields = FIELDS.matcher(text);
    if (fields.find()) {
      Identity identity =
          new Identity(
              HexFormat.fromHexDigitsToLong(fields.group(1)), Long.parseLong(fields.group(2)));
      if (identity.text().equals(text)) {
        return identity;
      }
    }
    throw new DamagedFileException(file, "its text does not match its checksum", null);
  }

  /** Replaces the file in one step, and forces that to the device. */
  void write(Path directory) throws IOException {
    Path draft = directory.resolve(FILE + ".new");
    Files.writeString(draft, text(), ISO_8859_1);
    try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
      channel.force(true);
    }
    Files.move(draft, directory.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
    forceNames(directory);
  }

  /** Forces a directory's list of files to the device. Windows cannot, and need not. */
  static void forceNames(Path directory) throws IOException {
    if (directory.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
        channel.force(true);
      }
    }
  }

  private String text() {
    HexFormat hex = HexFormat.of();
    String body =
        "gossip-blocks data directory, format "
            + FORMAT
            + "\nnode "
            + hex.toHexDigits(nodeId)
            + "\nincarnation "
            + incarnation
            + "\n";
    CRC32C checksum = new CRC32C();
    checksum.update(body.getBytes(ISO_8859_1));
    return body + "crc32c " + hex.toHexDigits((int) checksum.getValue()) + "\n";
  }
}
