package io.gossipblocks.examples.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads lines of UTF-8 in bounded memory. */
final class InputLines {
  static final int MAX_BYTES = 8 << 20;

  /** A line without its end, and why it cannot be obeyed; that is empty if it can. */
  record Line(String text, String fault) {}

  private final InputStream in;

  InputLines(InputStream in) {
    this.in = new BufferedInputStream(in);
  }

  /** Returns the next line, or null at the end of the input. */
  @Nullable Line next() {
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    int next = read();
    if (next < 0) {
      return null;
    }
    for (; next >= 0 && next != '\n'; next = read()) {
      if (kept.size() <= MAX_BYTES) {
        kept.write(next);
      }
    }
    String text = kept.toString(UTF_8);
    String fault = "";
    if (kept.size() > MAX_BYTES) {
      fault = "the line is longer than the limit of " + MAX_BYTES + " bytes";
    } else if (!Arrays.equals(text.getBytes(UTF_8), kept.toByteArray())) {
      fault = "the line is not UTF-8";
    }
    return new Line(text.replaceAll("\\A\uFEFF|\r\\z", ""), fault);
  }

  private int read() {
    try {
      return in.read();
    } catch (IOException e) {
      return -1; // As under nohup, which leaves an input that cannot be read.
    }
  }
}
