package io.gossipblocks.examples.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.runtime.Keyring;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a keyring equal to a file of base64 keys. No message ever shows the file's content. */
final class KeyFile {
  private static final Logger log = LoggerFactory.getLogger(KeyFile.class);
  private static final int POLL_MILLIS = 200;
  private static final int MAX_BYTES = 64 << 10;

  private final Path path;
  final Keyring ring;
  private String lastRead;
  private String lastFault = "";

  KeyFile(Path path) {
    this.path = path;
    lastRead = read();
    List<byte[]> keys = parse(lastRead);
    ring = Keyring.of(keys.get(0), keys.stream().skip(1).toArray(byte[][]::new));
  }

  /** Reads the file now, and polls it from then on, which also sees a swapped link or mount. */
  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the process ends.
  static Keyring watch(Path path) {
    KeyFile file = new KeyFile(path);
    Executors.newSingleThreadScheduledExecutor()
        .scheduleWithFixedDelay(file::poll, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    return file.ring;
  }

  /** Takes a content once it has been read twice, since the first may be half written. */
  void poll() {
    try {
      String text = read();
      if (text.equals(lastRead)) {
        ring.replace(parse(text));
        lastFault = "";
      }
      lastRead = text;
    } catch (BadInput e) {
      String fault = String.valueOf(e.getMessage());
      if (!fault.equals(lastFault)) {
        log.warn("{}; the keys stay as they were", fault);
      }
      lastFault = fault;
    }
  }

  private String read() {
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      BadInput.require(bytes.length <= MAX_BYTES, path + ": is too large for a file of keys");
      // Keys are ASCII, so dropping byte-order marks and zeros reads UTF-16 as well.
      return new String(bytes, UTF_8).replaceAll("\\A[\uFEFF\uFFFD]{1,2}|\0", "");
    } catch (IOException e) {
      throw new BadInput(path + ": " + BadInput.reason(e));
    }
  }

  private List<byte[]> parse(String text) {
    List<byte[]> keys = new ArrayList<>();
    List<String> lines = text.lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (!line.isEmpty() && !line.startsWith("#")) {
        BadInput.require(
            line.matches("[A-Za-z0-9+/]{43}=?"),
            path
                + ", line "
                + (i + 1)
                + ": is not 32 bytes in base64;"
                + " make a key with: openssl rand -base64 32");
        keys.add(Base64.getDecoder().decode(line));
      }
    }
    BadInput.requireRange(path + ": the number of keys", keys.size(), 1, Keyring.MAX_KEYS);
    return keys;
  }
}
