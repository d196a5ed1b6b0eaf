package io.gossipblocks.store.internal.disk;

import static io.gossipblocks.store.internal.disk.Directories.assertRefused;
import static io.gossipblocks.store.internal.disk.Directories.contents;
import static io.gossipblocks.store.internal.disk.Directories.files;
import static io.gossipblocks.store.internal.disk.Directories.flipped;
import static io.gossipblocks.store.internal.disk.Directories.mark;
import static io.gossipblocks.store.internal.disk.Directories.offsetOf;
import static io.gossipblocks.store.internal.disk.Directories.restore;
import static io.gossipblocks.store.internal.disk.Directories.with;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.store.DataDirectory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Directories of format 1, as MVStore itself writes them. */
class MigrationTest {
  private static final String OLD_RECORDS = "records.mv";

  private final long seed = Long.getLong("seed", 1);
  private final Workload workload = new Workload(seed, 10);
  private final Random random = new Random(seed);

  @TempDir Path old;
  @TempDir Path directory;

  @Test
  void keepsTheIdTheCountOfOpeningsAndEveryRecord() throws IOException {
    try (DataDirectory opened = DataDirectory.open(restore(directory, closedAfter(50)))) {
      assertThat(opened.nodeId()).isEqualTo(FormatOneWriter.NODE_ID);
      assertThat(opened.incarnation()).isEqualTo(2);
      assertThat(contents(opened)).isEqualTo(workload.after(50));
      workload.commit(opened, 50, 55);
    }
    assertThat(files(directory)).containsOnlyKeys("identity", "records.db", "commits");
    // By this line release 0.1.0 refuses the directory as that of a newer release.
    assertThat(directory.resolve("identity"))
        .content()
        .startsWith("gossip-blocks data directory, format 2\n");
    assertThat(contents(directory)).isEqualTo(workload.after(55));
  }

  @Test
  void aDirectoryWithoutRecordsOrWhoseCreationWasCutShortKeepsItsId() throws IOException {
    assertThat(contents(restore(directory, closedAfter(0)))).isEmpty();

    restore(directory, with(Map.of(), OLD_RECORDS, new byte[100]));
    new Identity(1, 7, 0).write(directory);
    try (DataDirectory opened = DataDirectory.open(directory)) {
      assertThat(opened.nodeId()).isEqualTo(7);
      assertThat(opened.incarnation()).isEqualTo(1);
    }
    assertThat(files(directory)).containsOnlyKeys("identity", "records.db", "commits");
  }

  @Test
  void aCrashAfterAnyCommitMigratesToThatCommitEvenWithoutTheMark() throws IOException {
    crashAfterEachOf(40);
  }

  @Test
  @Tag("soak")
  void aCrashAfterAnyOfManyCommitsMigratesToThatCommit() throws IOException {
    crashAfterEachOf(600);
  }

  @Test
  void keysThatMisleadRecoveryModeMigrateWholeClosedOrCrashed() throws IOException {
    Map<String, ByteBuffer> expected = new TreeMap<>();
    Map<String, ByteBuffer> crashed;
    try (FormatOneWriter writer = new FormatOneWriter(old)) {
      for (int i = 0; i < 9000; i++) {
        byte[] record = new byte[50 + random.nextInt(100)];
        writer.put("chunk:" + (1000 + i), record);
        expected.put("chunk:" + (1000 + i), ByteBuffer.wrap(record));
        if (i % 100 == 99) {
          writer.commit();
        }
      }
      // Among 4,096 alignments, one such key starts a block.
      byte[] headers = "chunk:1\n ".repeat(4096).getBytes(ISO_8859_1);
      writer.put("headers", headers);
      expected.put("headers", ByteBuffer.wrap(headers));
      writer.commit();
      crashed = files(old);
    }
    assertThat(commitFoundBy(FormatOneWriter.builder(old).recoveryMode())).isLessThan(92);
    assertThat(contents(restore(directory, files(old)))).isEqualTo(expected);
    assertThat(contents(restore(directory, crashed))).isEqualTo(expected);
  }

  @Test
  void aRecordThatHoldsBothEndsOfALaterChunkIsNotTakenForOne() throws IOException {
    String header = "chunk:ffff,len:1,pages:1,map:3,root:3fffc000001002,time:1,version:ffff,toc:1";
    String ends = "%-127s\n%-127s\n".formatted(header, "chunk:ffff,len:1,version:ffff,fletcher:0");
    byte[] forged = (ends.repeat(32) + " ").repeat(256).getBytes(ISO_8859_1);
    try (FormatOneWriter writer = new FormatOneWriter(old)) {
      writer.put("forged", forged);
      writer.commit();
    }
    try (MvStoreFile file = new MvStoreFile(old.resolve(OLD_RECORDS))) {
      assertThat(file.chunks()).anyMatch(chunk -> chunk.version() == 0xffff);
    }
    assertThat(contents(old)).isEqualTo(Map.of("forged", ByteBuffer.wrap(forged)));
  }

  @Test
  void aTornCommitMigratesToTheCommitBeforeOrToItself() throws IOException {
    int fallbacks = 0;
    try (FormatOneWriter writer = new FormatOneWriter(old)) {
      workload.commit(writer, 0, 40);
      for (int commits = 40; commits < 43; commits++) {
        Map<String, ByteBuffer> before = files(old);
        workload.commit(writer, commits, commits + 1);
        byte[] whole = Files.readAllBytes(old.resolve(OLD_RECORDS));
        byte[] stale = Arrays.copyOf(before.get(OLD_RECORDS).array(), whole.length);
        for (int from = 0; from < whole.length; from += 4096) {
          byte[] torn = whole.clone();
          System.arraycopy(stale, from, torn, from, 4096);
          if (!Arrays.equals(torn, whole)) {
            Map<String, ByteBuffer> found =
                contents(restore(directory, with(before, OLD_RECORDS, torn)));
            assertThat(found).isIn(workload.after(commits), workload.after(commits + 1));
            fallbacks += found.equals(workload.after(commits)) ? 1 : 0;
          }
        }
      }
    }
    assertThat(fallbacks).isGreaterThan(10);
  }

  @Test
  void aFileThatEndsBeforeTheMarkIsRefusedUntilTheMarkIsDeleted() throws IOException {
    restore(directory, with(closedAfter(20), "commits", mark(22)));
    assertRefused(
        directory,
        directory.resolve(OLD_RECORDS) + " is damaged: it holds no whole commit from number 22 on");
    Files.delete(directory.resolve("commits"));
    assertThat(contents(directory)).isEqualTo(workload.after(20));
  }

  @Test
  void aFlippedBitInTheLastCommitIsRefusedThoughTheOneBeforeIsWhole() throws IOException {
    try (FormatOneWriter writer = new FormatOneWriter(old)) {
      workload.commit(writer, 0, 5);
      writer.put("last", "needle".getBytes(ISO_8859_1));
      writer.commit();
    }
    int bit = 8 * offsetOf("needle", files(old).get(OLD_RECORDS));
    restore(directory, flipped(files(old), OLD_RECORDS, bit));
    assertRefused(directory, directory.resolve(OLD_RECORDS) + " is damaged");
  }

  @Test
  void aCutOrAFlippedBitIsRefusedOrHarmless() throws IOException {
    Map<String, ByteBuffer> files = closedAfter(8);
    Map<String, ByteBuffer> expected = workload.after(8);
    byte[] whole = files.get(OLD_RECORDS).array();
    int refusals = 0;
    for (int trial = 0; trial < Integer.getInteger("trials", 60); trial++) {
      Map<String, ByteBuffer> damaged =
          trial % 6 == 0
              ? with(files, OLD_RECORDS, Arrays.copyOf(whole, random.nextInt(whole.length)))
              : flipped(files, OLD_RECORDS, random.nextInt(8 * whole.length));
      try {
        assertThat(contents(restore(directory, damaged))).isEqualTo(expected);
      } catch (IOException e) {
        refusals++;
        assertThat(e).hasMessageStartingWith(directory.resolve(OLD_RECORDS) + " is damaged");
        assertThat(files(directory)).isEqualTo(damaged);
      }
    }
    assertThat(refusals).isGreaterThanOrEqualTo(10);
  }

  @Test
  void oldFilesPutBackBesideNewerRecordsAreRefusedAndTheNewerOnesKept() throws IOException {
    Map<String, ByteBuffer> backup = closedAfter(5);
    try (DataDirectory opened = DataDirectory.open(restore(directory, backup))) {
      workload.commit(opened, 5, 6);
    }
    Files.write(directory.resolve("identity"), backup.get("identity").array());
    Files.write(directory.resolve(OLD_RECORDS), backup.get(OLD_RECORDS).array());
    assertRefused(directory, directory.resolve(OLD_RECORDS) + " is damaged");
  }

  private void crashAfterEachOf(int commits) throws IOException {
    int stoppedShort = 0;
    try (FormatOneWriter writer = new FormatOneWriter(old)) {
      for (int made = 1; made <= commits; made++) {
        workload.commit(writer, made - 1, made);
        Map<String, ByteBuffer> crashed = files(old);
        crashed.remove("commits");
        restore(directory, crashed);
        stoppedShort += commitFoundBy(FormatOneWriter.builder(directory)) <= made ? 1 : 0;
        assertThat(contents(directory)).isEqualTo(workload.after(made));
      }
    }
    assertThat(stoppedShort).as("crashes after which MVStore stops short").isPositive();
  }

  private Map<String, ByteBuffer> closedAfter(int commits) throws IOException {
    try (FormatOneWriter writer = new FormatOneWriter(old)) {
      workload.commit(writer, 0, commits);
    }
    return files(old);
  }

  /** Returns the commit at which MVStore itself opens, or 0 if it fails. */
  private static long commitFoundBy(MVStore.Builder builder) {
    try (MVStore store = builder.readOnly().open()) {
      return ByteBuffer.wrap(FormatOneWriter.map(store, "state").get("totals")).getLong();
    } catch (MVStoreException e) {
      return 0;
    }
  }
}
