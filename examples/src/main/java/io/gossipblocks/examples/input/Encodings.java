package io.gossipblocks.examples.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** Turns a file's bytes into text, whatever encoding it was saved in. */
final class Encodings {
  private static final Pattern RUN = Pattern.compile("[\\x80-\\xff]{3}");
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private Encodings() {}

  static String decode(TextFile file, byte[] bytes) {
    Charset known = marked(bytes);
    if (known == null) {
      known = file.flags().encoding;
    }
    CharsetDecoder decoder = (known == null ? UTF_8 : known).newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    boolean noted = false;
    while (decoder.decode(in, out, true).isError()) {
      if (!noted) {
        long line = out.duplicate().flip().toString().concat(".").lines().count();
        if (known != null && !known.equals(UTF_8)) {
          throw file.wrong(line, "is not " + known + "; name the right one with --encoding");
        }
        Charset guess = known == null ? guess(bytes, in.position()) : WESTERN;
        file.note(
            line, "is not UTF-8, and is read as " + guess + "; --encoding names another code page");
        if (!guess.equals(WESTERN)) {
          return new String(bytes, guess);
        }
        noted = true;
      }
      byte stray = in.get();
      char western = WESTERN.decode(ByteBuffer.wrap(new byte[] {stray})).get();
      // The five bytes that windows-1252 leaves out must still tell names apart.
      out.put(western == '\uFFFD' ? (char) (stray & 0xff) : western);
    }
    return out.flip().toString();
  }

  /** Guesses a code page. Western text has its accents singly; other scripts come in runs. */
  private static Charset guess(byte[] bytes, int from) {
    int length = Math.min(bytes.length - from, 100_000);
    if (!RUN.matcher(new String(bytes, from, length, ISO_8859_1)).find()) {
      return WESTERN;
    }
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes, 0, from + length);
    detector.dataEnd();
    String name = detector.getDetectedCharset();
    if (name == null || !Charset.isSupported(name)) {
      return WESTERN;
    }
    // Short windows-1251 passes for the long-gone MacCyrillic. A wrong guess may garble names,
    // but must never make two of them one.
    Charset guess = Charset.forName(name.equalsIgnoreCase("MacCyrillic") ? "windows-1251" : name);
    return Arrays.equals(new String(bytes, guess).getBytes(guess), bytes) ? guess : WESTERN;
  }

  /** Returns the charset that a byte-order mark, or UTF-16's zero bytes, give away. */
  private static @Nullable Charset marked(byte[] bytes) {
    if (TextFile.startsWith(bytes, "fffe0000") || TextFile.startsWith(bytes, "0000feff")) {
      return Charset.forName("UTF-32");
    } else if (TextFile.startsWith(bytes, "efbbbf")) {
      return UTF_8;
    }
    int[] zeros = new int[2];
    int seen = Math.min(bytes.length, 1000);
    for (int i = 0; i < seen; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (TextFile.startsWith(bytes, "fffe") || zeros[1] > seen / 5 + 4 * zeros[0]) {
      return UTF_16LE;
    }
    return TextFile.startsWith(bytes, "feff") || zeros[0] > seen / 5 + 4 * zeros[1]
        ? UTF_16BE
        : null;
  }
}
