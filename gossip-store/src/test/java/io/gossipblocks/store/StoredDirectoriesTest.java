package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Timing;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.InMemoryNetwork;
import io.gossipblocks.sampling.Newscast;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Real nodes on real directories. Those under src/test/resources/directories were written by the
 * releases that they are named for, and must never be changed. To add those of a release, run the
 * first test with -Drelease= and its number.
 */
class StoredDirectoriesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/directories");

  @TempDir Path directory;

  @Test
  void aDirectoryOfThisReleaseHoldsTheSampleAfterARestart() throws IOException {
    Path closed = directory.resolve("closed");
    Path crashed = directory.resolve("crashed");
    try (GossipNode node = start(closed, StoredDirectoriesTest::writeSample)) {
      assertThat(node.self().incarnation()).isEqualTo(1);
      copy(closed, crashed);
    }
    String release = System.getProperty("release");
    if (release != null) {
      copy(closed, FIXTURES.resolve(release));
      copy(crashed, FIXTURES.resolve(release + "-crashed"));
    }
    start(closed, StoredDirectoriesTest::assertSample).close();
    start(crashed, StoredDirectoriesTest::assertSample).close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1.0", "0.1.0-crashed", "0.2.0", "0.2.0-crashed"})
  void aDirectoryOfAnEarlierReleaseOpensWholeAndTakesWrites(String release) throws IOException {
    copy(FIXTURES.resolve(release), directory);
    String idLine = Files.readAllLines(directory.resolve("identity")).get(1);
    Consumer<KeyValueStore<String>> checkAndWrite =
        store -> {
          assertSample(store);
          store.put("plain", "newer").join();
        };
    try (GossipNode node = start(directory, checkAndWrite)) {
      assertThat("node " + node.self().hexId()).isEqualTo(idLine);
      assertThat(node.self().incarnation()).isEqualTo(2);
    }
    start(directory, store -> assertThat(store.get("plain").join()).contains("newer")).close();
  }

  private static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> files = Files.list(from)) {
      for (Path file : files.filter(each -> !each.endsWith("lock")).toList()) {
        Files.copy(file, to.resolve(file.getFileName()));
      }
    }
  }

  private static void writeSample(KeyValueStore<String> store) {
    store.put("plain", "older").join();
    store.put("plain", "value").join();
    store.put("ключ/鍵/🔑", "значение").join();
    store.put("empty", "").join();
    store.put("large", "0123456789".repeat(500)).join();
    store.put("deleted", "value").join();
    store.delete("deleted").join();
    store.put("expired", "value", Duration.ofMillis(1)).join();
    store.put("expiring", "value", Duration.ofDays(36_500)).join();
    for (int i = 0; i < 20; i++) {
      store.put("key" + i, "value" + i).join();
    }
  }

  /**
   * The key "expired" is only counted: whether its time has come depends on this machine's clock.
   */
  private static void assertSample(KeyValueStore<String> store) {
    assertThat(store.get("plain").join()).contains("value");
    assertThat(store.get("ключ/鍵/🔑").join()).contains("значение");
    assertThat(store.get("empty").join()).contains("");
    assertThat(store.get("large").join()).contains("0123456789".repeat(500));
    assertThat(store.get("deleted").join()).isEmpty();
    assertThat(store.get("expiring").join()).contains("value");
    for (int i = 0; i < 20; i++) {
      assertThat(store.get("key" + i).join()).contains("value" + i);
    }
    assertThat(store.localKeys()).isEqualTo(27);
  }

  private static GossipNode start(Path path, Consumer<KeyValueStore<String>> use)
      throws IOException {
    DataDirectory data = DataDirectory.open(path);
    GossipNode node =
        GossipNode.builder()
            .transport(InMemoryNetwork.create().transport())
            .identity(data.nodeId(), data.incarnation())
            .timing(Timing.local().deadline(Duration.ofMinutes(1)))
            .start();
    DhtRouter router = node.install(Symphony.over(node.install(Newscast.create())));
    KeyValueStore<byte[]> store = node.install(ReplicatedStore.over(router).storage(data));
    store.ready().orTimeout(1, TimeUnit.MINUTES).join();
    use.accept(store.withCodec(Codec.utf8()));
    return node;
  }
}
