package io.gossipblocks.examples.input;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** A user's file as text with {@code \n} line ends, and the messages that point into it. */
record TextFile(Path path, InputFiles flags, String text, List<String> notes) {
  private static final int MAX_NOTES = 50;

  static TextFile read(Path path, InputFiles flags) {
    TextFile file = new TextFile(path, flags, "", new ArrayList<>());
    String text = Encodings.decode(file, file.bytes());
    // Files that were joined end to end have byte-order marks in the middle too.
    text = text.replace("\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
    if (text.chars().limit(1000).filter(c -> c < '\t').count() > 10) {
      throw file.wrong("is not a text file; save it as CSV");
    }
    return new TextFile(path, flags, text.replace("\0", "").replace("\u001a", ""), file.notes);
  }

  BadInput wrong(String cause) {
    return new BadInput(path + ": " + cause);
  }

  BadInput wrong(long line, String cause) {
    return new BadInput(path + ", line " + line + ": " + cause);
  }

  void note(String what) {
    add(path + ": " + what);
  }

  void note(long line, String what) {
    add(path + ", line " + line + ": " + what);
  }

  private void add(String note) {
    if (notes.size() <= MAX_NOTES) {
      notes.add(notes.size() < MAX_NOTES ? note : path + ": further notes are left out");
    }
  }

  /** Quotes a piece of the file for a message of one short line. */
  static String quote(String text) {
    String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
    return '"' + shown.replaceAll("\\p{Cc}", " ") + '"';
  }

  private byte[] bytes() {
    try (InputStream in = Files.newInputStream(path)) {
      if (Files.size(path) > Limits.fileBytes()) {
        throw wrong(Limits.tooLarge());
      }
      byte[] bytes = withinLimit(in);
      if (startsWith(bytes, "504b0304") || startsWith(bytes, "d0cf11e0")) {
        throw wrong("is a workbook or an archive; save the table in it as CSV");
      }
      return startsWith(bytes, "1f8b")
          ? withinLimit(new GZIPInputStream(new ByteArrayInputStream(bytes)))
          : bytes;
    } catch (IOException e) {
      throw wrong(BadInput.reason(e));
    }
  }

  private byte[] withinLimit(InputStream in) throws IOException {
    byte[] bytes = in.readNBytes(Limits.fileBytes() + 1);
    if (bytes.length > Limits.fileBytes()) {
      throw wrong(Limits.tooLarge());
    }
    return bytes;
  }

  static boolean startsWith(byte[] bytes, String hex) {
    byte[] magic = HexFormat.of().parseHex(hex);
    return bytes.length >= magic.length
        && Arrays.equals(bytes, 0, magic.length, magic, 0, magic.length);
  }
}
