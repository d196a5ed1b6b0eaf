package io.gossipblocks.store.internal.disk;

import static io.gossipblocks.store.internal.disk.Directories.assertRefused;
import static io.gossipblocks.store.internal.disk.Directories.contents;
import static io.gossipblocks.store.internal.disk.Directories.files;
import static io.gossipblocks.store.internal.disk.Directories.flipped;
import static io.gossipblocks.store.internal.disk.Directories.mark;
import static io.gossipblocks.store.internal.disk.Directories.offsetOf;
import static io.gossipblocks.store.internal.disk.Directories.restore;
import static io.gossipblocks.store.internal.disk.Directories.with;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.store.DataDirectory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is refused, and what is not. The creation is commit 1, so the workload's last is 11. */
class DamageTest {
  private static final String RECORDS = "records.db";
  private static final String LOG = "records.db-wal";
  private static final int COMMITS = 10;

  private final long seed = Long.getLong("seed", 1);
  private final Workload workload = new Workload(seed, 10);
  private final Random random = new Random(seed);

  @TempDir Path directory;
  private Map<String, ByteBuffer> beforeTheLastCommit;
  private Map<String, ByteBuffer> crashed;
  private Map<String, ByteBuffer> closed;

  @BeforeEach
  void write() throws IOException {
    try (DataDirectory opened = DataDirectory.open(directory)) {
      workload.commit(opened, 0, COMMITS - 1);
      beforeTheLastCommit = files(directory);
      workload.commit(opened, COMMITS - 1, COMMITS);
      crashed = files(directory);
    }
    closed = files(directory);
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", RECORDS, "commits"})
  void aFileOfNoiseIsRefusedByName(String name) throws IOException {
    byte[] noise = new byte[closed.get(name).capacity()];
    random.nextBytes(noise);
    assertDamaged(with(closed, name, noise), name, "");
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", RECORDS})
  void aMissingOrEmptyFileIsRefusedByName(String name) throws IOException {
    assertDamaged(with(crashed, name, new byte[0]), name, "");
    crashed.remove(name);
    assertDamaged(crashed, name, "");
  }

  @Test
  void aMissingLogIsRefused() throws IOException {
    crashed.remove(LOG);
    assertDamaged(crashed, RECORDS, "with its log " + LOG + ", it ends at commit 1, but 11 were");
  }

  @Test
  void anOlderCopyOfTheRecordsIsRefusedUntilTheCommitMarkIsDeleted() throws IOException {
    assertDamaged(
        with(beforeTheLastCommit, "commits", mark(11)),
        RECORDS,
        "with its log " + LOG + ", it ends at commit 10, but 11 were made");
    Files.delete(directory.resolve("commits"));
    assertThat(contents(directory)).isEqualTo(workload.after(COMMITS - 1));
  }

  @Test
  void aFlippedBitAnywhereInTheLogIsRefusedAndTheLogKept() throws IOException {
    for (int trial = 0; trial < 60; trial++) {
      // The first 32 bytes are its header, without which SQLite takes it for empty.
      int bytes = trial < 10 ? 32 : crashed.get(LOG).capacity();
      assertDamaged(flipped(crashed, LOG, random.nextInt(8 * bytes)), RECORDS, "with its log");
    }
  }

  /** This is the one place where damage passes: the files are those that a torn commit leaves. */
  @Test
  void aFlippedBitInACommitAfterTheMarkIsTakenForATornEnd() throws IOException {
    int lastCommitStarts = 8 * beforeTheLastCommit.get(LOG).capacity();
    Map<String, ByteBuffer> lagging = with(crashed, "commits", mark(10));
    assertDamaged(flipped(lagging, LOG, lastCommitStarts - 1), RECORDS, "with its log");
    assertThat(contents(restore(directory, flipped(lagging, LOG, lastCommitStarts))))
        .isEqualTo(workload.after(COMMITS - 1));
  }

  @Test
  void aCommitThatLacksAnyOneBlockLeavesTheCommitBefore() throws IOException {
    byte[] whole = crashed.get(LOG).array();
    byte[] before = Arrays.copyOf(beforeTheLastCommit.get(LOG).array(), whole.length);
    int torn = 0;
    for (int from = 0; from < whole.length; from += 4096) {
      byte[] log = whole.clone();
      System.arraycopy(before, from, log, from, Math.min(4096, whole.length - from));
      if (!Arrays.equals(log, whole)) {
        torn++;
        assertThat(contents(restore(directory, with(beforeTheLastCommit, LOG, log))))
            .isEqualTo(workload.after(COMMITS - 1));
      }
    }
    assertThat(torn).isGreaterThan(3);
  }

  @Test
  void aCutOrAFlippedBitInTheRecordsIsRefusedOrHarmless() throws IOException {
    damageTheRecords(150);
  }

  @Test
  @Tag("soak")
  void manyCutsAndFlippedBitsInTheRecordsAreRefusedOrHarmless() throws IOException {
    damageTheRecords(6000);
  }

  @Test
  void aKeyWhoseTypeIsFlippedFromBytesToTextIsRefused() throws IOException {
    Map<String, ByteBuffer> files = numberedKeys();
    // The row's header ends with the types of its four columns, a byte each.
    int type = offsetOf("key-500", files.get(RECORDS)) - 4;
    assertThat(files.get(RECORDS).get(type)).isEqualTo((byte) (12 + 2 * "key-500".length()));
    assertDamaged(flipped(files, RECORDS, 8 * type), RECORDS, "");
  }

  @ParameterizedTest
  @ValueSource(strings = {"key-500", "value-500"})
  void aBitThatFlipsWhileOpenFailsTheReadAndIsNeverAnAbsentKey(String text) throws IOException {
    Map<String, ByteBuffer> files = numberedKeys();
    int start = 8 * offsetOf(text, files.get(RECORDS));
    for (int bit = start; bit < start + 8 * text.length(); bit += 3) {
      try (DataDirectory opened = DataDirectory.open(restore(directory, files))) {
        Files.write(directory.resolve(RECORDS), flipped(files, RECORDS, bit).get(RECORDS).array());
        assertThatThrownBy(() -> opened.read("key-500"))
            .hasMessageStartingWith(directory.resolve(RECORDS) + " is damaged");
        assertThat(opened.read("key-100")).asString(UTF_8).isEqualTo("value-100");
      }
    }
  }

  private Map<String, ByteBuffer> numberedKeys() throws IOException {
    try (DataDirectory opened = DataDirectory.open(restore(directory, Map.of()))) {
      for (int i = 100; i < 510; i++) {
        opened.put("key-" + i, ("value-" + i).getBytes(UTF_8));
      }
      opened.commit();
    }
    return files(directory);
  }

  /** Harmless means that every record can be listed and looked up, and that writes still work. */
  private void damageTheRecords(int trials) throws IOException {
    Map<String, ByteBuffer> expected = workload.after(COMMITS);
    Map<String, ByteBuffer> expectedLater = workload.after(COMMITS + 2);
    byte[] whole = closed.get(RECORDS).array();
    int refusals = 0;
    for (int trial = 0; trial < trials; trial++) {
      int page = 8 * 4096 * random.nextInt(whole.length / 4096);
      Map<String, ByteBuffer> damaged =
          switch (trial % 6) {
            case 0 -> with(closed, RECORDS, Arrays.copyOf(whole, random.nextInt(whole.length)));
            case 1 -> flipped(closed, RECORDS, random.nextInt(8 * 108)); // The file's header.
            case 2 -> flipped(closed, RECORDS, page + random.nextInt(8 * 24)); // A page's.
            case 3 -> flipped(closed, RECORDS, page + 8 * 4096 - 1 - random.nextInt(8 * 400));
            default -> flipped(closed, RECORDS, random.nextInt(8 * whole.length));
          };
      DataDirectory opened;
      try {
        opened = DataDirectory.open(restore(directory, damaged));
      } catch (IOException e) {
        refusals++;
        assertThat(e).hasMessageStartingWith(directory.resolve(RECORDS) + " is damaged");
        assertThat(files(directory)).isEqualTo(damaged);
        continue;
      }
      try (opened) {
        assertThat(contents(opened)).isEqualTo(expected);
        for (Map.Entry<String, ByteBuffer> each : expected.entrySet()) {
          assertThat(opened.read(each.getKey())).isEqualTo(each.getValue().array());
        }
        workload.commit(opened, COMMITS, COMMITS + 2);
      }
      assertThat(contents(directory)).as("trial %d", trial).isEqualTo(expectedLater);
    }
    assertThat(refusals).isGreaterThan(trials / 2);
  }

  private void assertDamaged(Map<String, ByteBuffer> files, String name, String why)
      throws IOException {
    assertRefused(restore(directory, files), directory.resolve(name) + " is damaged: " + why);
  }
}
