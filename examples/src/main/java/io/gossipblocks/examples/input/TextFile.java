package io.gossipblocks.examples.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A user's file as text with {@code \n} line ends, and the messages that point into it. */
record TextFile(Path path, InputFiles flags, String text) {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  static TextFile read(Path path, InputFiles flags) {
    TextFile file = new TextFile(path, flags, "");
    String text = file.decode(file.bytes());
    // Files that were joined end to end have byte-order marks in the middle too.
    text = text.replace("\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
    if (text.chars().limit(1000).filter(c -> c < '\t').count() > 10) {
      throw file.wrong("is not a text file; save it as CSV");
    }
    return new TextFile(path, flags, text.replace("\0", "").replace("\u001a", ""));
  }

  BadInput wrong(String cause) {
    return new BadInput(path + ": " + cause);
  }

  BadInput wrong(long line, String cause) {
    return new BadInput(path + ", line " + line + ": " + cause);
  }

  void note(String what) {
    flags.notes.accept(path + ": " + what);
  }

  void note(long line, String what) {
    flags.notes.accept(path + ", line " + line + ": " + what);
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

  private String decode(byte[] bytes) {
    Charset known = marked(bytes);
    if (known == null) {
      known = flags.encoding;
    }
    CharsetDecoder decoder = (known == null ? UTF_8 : known).newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    boolean noted = false;
    while (decoder.decode(in, out, true).isError()) {
      if (!noted) {
        long line = out.duplicate().flip().toString().concat(".").lines().count();
        if (known != null && !known.equals(UTF_8)) {
          throw wrong(line, "is not " + known + "; name the right one with --encoding");
        }
        note(line, "is not UTF-8, and is read as windows-1252; --encoding names another code page");
        noted = true;
      }
      byte stray = in.get();
      char western = WESTERN.decode(ByteBuffer.wrap(new byte[] {stray})).get();
      // The five bytes that windows-1252 leaves out must still tell names apart.
      out.put(western == '\uFFFD' ? (char) (stray & 0xff) : western);
    }
    return out.flip().toString();
  }

  /** Returns the charset that a byte-order mark, or UTF-16's zero bytes, give away. */
  private static @Nullable Charset marked(byte[] bytes) {
    if (startsWith(bytes, "fffe0000") || startsWith(bytes, "0000feff")) {
      return Charset.forName("UTF-32");
    } else if (startsWith(bytes, "efbbbf")) {
      return UTF_8;
    }
    int[] zeros = new int[2];
    int seen = Math.min(bytes.length, 1000);
    for (int i = 0; i < seen; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (startsWith(bytes, "fffe") || zeros[1] > seen / 5 + 4 * zeros[0]) {
      return UTF_16LE;
    }
    return startsWith(bytes, "feff") || zeros[0] > seen / 5 + 4 * zeros[1] ? UTF_16BE : null;
  }

  private static boolean startsWith(byte[] bytes, String hex) {
    byte[] magic = HexFormat.of().parseHex(hex);
    return bytes.length >= magic.length
        && Arrays.equals(bytes, 0, magic.length, magic, 0, magic.length);
  }
}
