package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/** The file that says which format a directory has, whose it is, and how often it was opened. */
record Identity(int format, long nodeId, long incarnation) {
  static final String FILE = "identity";

  private static final int FORMAT = 2;
  private static final int INCARNATION_DIGITS = 18;
  private static final int MAX_BYTES = 4096;
  private static final Pattern FIRST_LINE =
      Pattern.compile("gossip-blocks data directory, format (\\d{1,9})\n");
  private static final Pattern FIELDS =
      Pattern.compile("\nnode ([0-9a-f]{16})\nincarnation (\\d{1,18})\n");

  /** Returns the identity of a directory that is being created. */
  static Identity unborn(long nodeId) {
    return new Identity(FORMAT, nodeId, 0);
  }

  static Identity read(Path directory) throws IOException {
    Path file = directory.resolve(FILE);
    String text;
    try (InputStream in = Files.newInputStream(file)) {
      text = new String(in.readNBytes(MAX_BYTES), ISO_8859_1);
    }
    Matcher format = FIRST_LINE.matcher(text);
    int number = format.lookingAt() ? Integer.parseInt(format.group(1)) : 0;
    if (number > FORMAT) {
      throw new IOException(
          "%s is from a newer release: it has format %s, and this release reads up to format %d"
              .formatted(file, format.group(1), FORMAT));
    }
    Matcher fields = FIELDS.matcher(text);
    if (number > 0 && fields.find()) {
      Identity identity =
          new Identity(
              number,
              HexFormat.fromHexDigitsToLong(fields.group(1)),
              Long.parseLong(fields.group(2)));
      if (identity.text().equals(text)) {
        return identity;
      }
    }
    throw new DamagedFileException(file, "its text does not match its checksum", null);
  }

  boolean isCurrentFormat() {
    return format == FORMAT;
  }

  Identity inCurrentFormat() {
    return new Identity(FORMAT, nodeId, incarnation);
  }

  Identity next() {
    return new Identity(FORMAT, nodeId, incarnation + 1);
  }

  /**
   * Replaces the file in one step, and forces that to the device. On a full disk there is no room
   * for a draft; the file is then overwritten, which is one step too while it keeps its length.
   */
  void write(Path directory) throws IOException {
    Path file = directory.resolve(FILE);
    Path draft = directory.resolve(FILE + ".new");
    byte[] bytes = text().getBytes(ISO_8859_1);
    try {
      Files.write(draft, bytes);
      Device.force(draft);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      Files.deleteIfExists(draft);
      Interrupts.check();
      if (!Files.exists(file) || Files.size(file) != bytes.length) {
        throw e;
      }
      Files.write(file, bytes, StandardOpenOption.WRITE);
      Device.force(file);
    }
    Device.forceNames(directory);
  }

  private String text() {
    HexFormat hex = HexFormat.of();
    String count = Long.toString(incarnation);
    String body =
        "gossip-blocks data directory, format "
            + format
            + "\nnode "
            + hex.toHexDigits(nodeId)
            + "\nincarnation "
            + (format == 1 ? count : "0".repeat(INCARNATION_DIGITS - count.length()) + count)
            + "\n";
    CRC32C checksum = new CRC32C();
    checksum.update(body.getBytes(ISO_8859_1));
    return body + "crc32c " + hex.toHexDigits((int) checksum.getValue()) + "\n";
  }
}
