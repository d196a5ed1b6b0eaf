package io.gossipblocks.store.internal.disk;

import static io.gossipblocks.store.internal.disk.Directories.assertRefused;
import static io.gossipblocks.store.internal.disk.Directories.contents;
import static io.gossipblocks.store.internal.disk.Directories.files;
import static io.gossipblocks.store.internal.disk.Directories.restore;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.gossipblocks.store.DataDirectory;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real file systems that are full, read-only or noexec, which only the child process sees. */
class MountsTest {
  private static final Workload WORKLOAD = new Workload(1, 20);

  @TempDir Path mount;
  @TempDir Path elsewhere;

  @Test
  void aFullDiskFailsWritesAndMigrationsButLosesNothingAndStillOpens() throws Exception {
    run("size=12m", elsewhere, OnASmallDisk.class, mount);
  }

  @ParameterizedTest
  @ValueSource(strings = {"noexec", "ro"})
  void aTemporaryDirectoryThatCannotHoldTheLibraryIsReplacedOrExplained(String option)
      throws Exception {
    run(option, mount, WithoutATemporaryDirectory.class, elsewhere);
  }

  private void run(String options, Path temporary, Class<?> main, Path directory) throws Exception {
    String script = "mount -t tmpfs -o " + options + " tmpfs \"$0\" && exec \"$@\"";
    List<String> wrapper = List.of("unshare", "-rm", "sh", "-c", script, mount.toString());
    assumeTrue(
        ChildJvm.canRunUnder(wrapper.toArray(String[]::new)), "needs Linux with user namespaces");
    Process child = ChildJvm.start(wrapper, temporary, main, directory);
    String said = String.join("\n", child.inputReader().lines().toList());
    assertThat(child.waitFor()).as(said).isZero();
  }

  static final class WithoutATemporaryDirectory {
    public static void main(String[] arguments) throws IOException {
      Path directory = Path.of(arguments[0]);
      System.setProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir"));
      assertRefused(
          directory,
          directory + " cannot be opened: SQLite's native library cannot be loaded. Set -Dorg.");

      System.clearProperty("org.sqlite.tmpdir");
      assertThat(contents(directory)).isEmpty();
      assertThat(files(directory)).containsOnlyKeys("identity", "records.db", "commits");
      assertThat(System.getProperty("org.sqlite.tmpdir")).isNull();
    }
  }

  static final class OnASmallDisk {
    private static Path directory;
    private static Path ballast;

    public static void main(String[] arguments) throws IOException {
      directory = Path.of(arguments[0], "data");
      ballast = Path.of(arguments[0], "ballast");
      creates();
      writes();
      migrates();
    }

    private static void creates() throws IOException {
      for (int room = 0; room < 32_768; room += 4096) {
        restore(directory, Map.of());
        leave(room);
        try {
          contents(directory);
        } catch (IOException e) {
          assertThat(e)
              .hasMessageContaining(directory.toString())
              .message()
              .doesNotContain("damage");
        }
        Files.delete(ballast);
        assertThat(contents(directory)).isEmpty();
      }
    }

    private static void writes() throws IOException {
      int commits = 0;
      Map<String, ByteBuffer> crashed;
      try (DataDirectory opened = DataDirectory.open(restore(directory, Map.of()))) {
        // The last round lasts through a checkpoint that finds no room.
        for (int room : new int[] {300_000, 0, 3_600_000}) {
          leave(room);
          commits = commitUntilFull(opened, commits);
          for (int attempt = 0; attempt < 3; attempt++) {
            assertThat(commitUntilFull(opened, commits)).isEqualTo(commits);
            for (Map.Entry<String, ByteBuffer> each : WORKLOAD.after(commits).entrySet()) {
              assertThat(opened.read(each.getKey())).isEqualTo(each.getValue().array());
            }
          }
          Files.delete(ballast);
          WORKLOAD.commit(opened, commits, ++commits);
        }
        crashed = files(directory);
        leave(0);
      }
      opensWithoutRoom(commits);
      restore(directory, crashed);
      opensWithoutRoom(commits);
      contents(directory);
      opensWithoutRoom(commits + 1);
    }

    private static void opensWithoutRoom(int commits) throws IOException {
      long incarnation = Identity.read(directory).incarnation();
      leave(0);
      assertThat(contents(directory)).isEqualTo(WORKLOAD.after(commits));
      leave(0);
      try (DataDirectory opened = DataDirectory.open(directory)) {
        assertThat(opened.incarnation()).isEqualTo(incarnation + 2);
        Files.delete(ballast);
        WORKLOAD.commit(opened, commits, commits + 1);
      }
      assertThat(contents(directory)).isEqualTo(WORKLOAD.after(commits + 1));
    }

    /** Gives the migration a block more each time, so that it runs out at each of its steps. */
    private static void migrates() throws IOException {
      try (FormatOneWriter writer = new FormatOneWriter(restore(directory, Map.of()))) {
        WORKLOAD.commit(writer, 0, 5);
      }
      Map<String, ByteBuffer> old = files(directory);
      int room = 0;
      for (; ; room += 4096) {
        leave(room);
        try {
          assertThat(contents(directory)).isEqualTo(WORKLOAD.after(5));
          break;
        } catch (IOException e) {
          assertThat(e)
              .hasMessageStartingWith(directory + " could not be migrated, and is still whole")
              .hasMessageFindingMatch("disk is full|No space left");
          assertThat(files(directory)).isEqualTo(old);
        }
      }
      assertThat(room).isBetween(50_000, 4096 + (int) Files.size(directory.resolve("records.db")));
    }

    private static int commitUntilFull(DataDirectory opened, int commits) throws IOException {
      assertThatThrownBy(() -> WORKLOAD.commit(opened, commits, commits + 1000))
          .hasMessageStartingWith(directory.resolve("records.db") + " cannot be used")
          .hasMessageContaining("disk is full");
      return Workload.progress(opened);
    }

    /** Fills the disk but for so many bytes. */
    private static void leave(int room) throws IOException {
      Files.deleteIfExists(ballast);
      try (OutputStream out = Files.newOutputStream(ballast)) {
        out.write(new byte[(int) Files.getFileStore(ballast).getUsableSpace() - room]);
      }
    }
  }
}
