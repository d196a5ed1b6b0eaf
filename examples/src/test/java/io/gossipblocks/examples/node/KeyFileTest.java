package io.gossipblocks.examples.node;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.runtime.Keyring;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyFileTest {
  private final String old = Base64.getEncoder().encodeToString(Keyring.generateKey());
  private final String next = Base64.getEncoder().encodeToString(Keyring.generateKey());
  @TempDir Path folder;

  @Test
  void aChangeCountsOnceTheFileIsWholeAndStill() throws IOException {
    Path path = Files.writeString(folder.resolve("keys"), "# ours\r\n" + old + " \r\n", UTF_16);
    KeyFile file = new KeyFile(path);

    Files.writeString(path, next + "\n");
    file.poll();
    assertThat(keys(file)).containsExactly(old);

    Files.writeString(path, next + "\n" + old + "\n");
    file.poll();
    file.poll();
    assertThat(keys(file)).containsExactly(next, old);
  }

  @Test
  void aBrokenOrMissingFileLeavesTheKeysAsTheyWere() throws IOException {
    Path path = Files.writeString(folder.resolve("keys"), old);
    KeyFile file = new KeyFile(path);
    for (String broken : List.of("", next + "\nshort")) {
      Files.writeString(path, broken);
      file.poll();
      file.poll();
    }
    Files.delete(path);
    file.poll();
    assertThat(keys(file)).containsExactly(old);
  }

  private static List<String> keys(KeyFile file) {
    return file.ring.keys().stream()
        .map(key -> Base64.getEncoder().encodeToString(key.getEncoded()))
        .toList();
  }
}
