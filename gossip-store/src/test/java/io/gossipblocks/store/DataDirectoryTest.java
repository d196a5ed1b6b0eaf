package io.gossipblocks.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DataDirectoryTest {
  @TempDir Path directory;

  @Test
  void keepsItsIdAndWhatWasCommittedAndCountsItsOpenings() throws IOException {
    Path nested = directory.resolve("new/with space");
    long id;
    try (DataDirectory first = DataDirectory.open(nested)) {
      id = first.nodeId();
      assertThat(first.incarnation()).isEqualTo(1);
      first.put("kept", new byte[] {1});
      first.put("removed", new byte[] {2});
      first.commit();
      first.remove("removed");
      first.commit();
      first.put("not committed", new byte[] {3});
    }
    try (DataDirectory second = DataDirectory.open(nested)) {
      assertThat(second.nodeId()).isEqualTo(id);
      assertThat(second.incarnation()).isEqualTo(2);
      assertThat(contents(second)).isEqualTo(Map.of("kept", "01"));
    }
  }

  @Test
  void isLockedAgainstThisProcessAndOthersUntilItIsClosed() throws Exception {
    DataDirectory held = DataDirectory.open(directory);
    assertRefused(directory + " is in use");
    Process other = startWriter("");
    assertThat(other.inputReader().readLine())
        .endsWith(directory + " is in use by another process");
    other.waitFor();

    held.close();
    held.close();
    assertThatThrownBy(() -> held.read("k")).hasMessageContaining("closed");
    DataDirectory.open(directory).close();
  }

  @Test
  void aNewerFormatIsRefusedByName() throws IOException {
    fill();
    Path identity = directory.resolve("identity");
    Files.writeString(identity, Files.readString(identity).replace("format 1", "format 2"));
    assertRefused(identity + " is from a newer release: it has format 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", "records.mv", "commits"})
  void aFileOfNoiseIsRefusedByName(String name) throws IOException {
    fill();
    byte[] noise = new byte[(int) Files.size(directory.resolve(name))];
    new Random(1).nextBytes(noise);
    Files.write(directory.resolve(name), noise);
    assertRefused(directory.resolve(name) + " is damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", "records.mv"})
  void aMissingOrEmptyFileIsRefusedByName(String name) throws IOException {
    fill();
    Files.write(directory.resolve(name), new byte[0]);
    assertRefused(directory.resolve(name) + " is damaged");
    Files.delete(directory.resolve(name));
    assertRefused(directory.resolve(name) + " is damaged");
  }

  @Test
  void anOlderCopyOfTheRecordsIsRefusedUntilTheCommitMarkIsDeleted() throws IOException {
    Map<String, String> older = fill();
    Path records = directory.resolve("records.mv");
    byte[] copy = Files.readAllBytes(records);
    fill();
    Files.write(records, copy);
    assertRefused(records + " is damaged: it ends at commit 6, but 11 were made");

    Files.delete(directory.resolve("commits"));
    try (DataDirectory opened = DataDirectory.open(directory)) {
      assertThat(contents(opened)).isEqualTo(older);
    }
  }

  @Test
  void aCutOrAFlippedBitIsRefusedOrHarmless() throws IOException {
    Map<String, String> expected = fill();
    Path records = directory.resolve("records.mv");
    byte[] whole = Files.readAllBytes(records);
    Random random = new Random(Long.getLong("seed", 1));
    int refusals = 0;
    for (int trial = 0; trial < Integer.getInteger("trials", 60); trial++) {
      byte[] damaged =
          Arrays.copyOf(whole, trial % 6 == 0 ? random.nextInt(whole.length) : whole.length);
      if (damaged.length == whole.length) {
        damaged[random.nextInt(whole.length)] ^= (byte) (1 << random.nextInt(8));
      }
      Files.write(records, damaged);
      try (DataDirectory opened = DataDirectory.open(directory)) {
        assertThat(contents(opened)).isEqualTo(expected);
      } catch (IOException e) {
        refusals++;
        assertThat(e).hasMessageStartingWith(records + " is damaged");
        assertThat(records).hasBinaryContent(damaged);
      }
    }
    assertThat(refusals).isGreaterThanOrEqualTo(10);
  }

  @Test
  void aProcessKilledWhileWritingLeavesAllThatItCommitted() throws Exception {
    for (int life = 0; life < Integer.getInteger("lives", 2); life++) {
      Process writer = startWriter("");
      BufferedReader said = writer.inputReader();
      String line = null;
      for (int commits = 0; commits < 40 + 7 * life; commits++) {
        line = said.readLine();
      }
      writer.toHandle().destroyForcibly();
      assertCommittedUpTo(
          Integer.parseInt(said.lines().reduce(line, (earlier, later) -> later)), writer);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFileThatCannotGrowGivesAnErrorAndKeepsAllThatWasCommitted() throws Exception {
    Process writer = startWriter("ulimit -f 1024;");
    List<String> said = writer.inputReader().lines().toList();
    assertThat(said.get(said.size() - 2))
        .contains(directory.resolve("records.mv") + " cannot be used");
    assertThat(said).last().isEqualTo("still readable: true");
    assertCommittedUpTo(Integer.parseInt(said.get(said.size() - 3)), writer);
  }

  @Test
  void theFilesAsTheyAreAfterAnyCommitOpenAtThatCommitAndTakeMore() throws IOException {
    Random random = new Random(Long.getLong("seed", 1));
    Map<String, String> expected = new TreeMap<>();
    Path current = directory.resolve("0");
    for (int life = 1; life <= Integer.getInteger("crashes", 15); life++) {
      Path crashed = Files.createDirectory(directory.resolve("" + life));
      try (DataDirectory opened = DataDirectory.open(current)) {
        assertThat(contents(opened)).isEqualTo(expected);
        for (int commits = random.nextInt(30); commits > 0; commits--) {
          for (int puts = random.nextInt(10); puts >= 0; puts--) {
            byte[] record = new byte[random.nextInt(2000)];
            random.nextBytes(record);
            String key = "key" + random.nextInt(60);
            opened.put(key, record);
            expected.put(key, HexFormat.of().formatHex(record));
          }
          opened.commit();
        }
        for (String name : List.of("identity", "records.mv", "commits")) {
          Files.copy(current.resolve(name), crashed.resolve(name));
        }
      }
      current = crashed;
    }
  }

  @Test
  void overwritingDoesNotGrowTheFile() throws IOException {
    Random random = new Random(1);
    try (DataDirectory opened = DataDirectory.open(directory)) {
      for (int commit = 0; commit < 400; commit++) {
        for (int i = 0; i < 20; i++) {
          opened.put("key" + random.nextInt(500), new byte[200]);
        }
        opened.commit();
      }
      // 100 kB are live, and the commits have written some 20 MB.
      assertThat(Files.size(directory.resolve("records.mv"))).isLessThan(3_000_000);
    }
  }

  /** Commits numbered records until it is killed or fails, and prints each number afterwards. */
  static final class Writer {
    public static void main(String[] arguments) {
      try (DataDirectory opened = DataDirectory.open(Path.of(arguments[0]))) {
        try {
          for (int number = 0; number < 100_000; number++) {
            opened.put("key" + number, record(number));
            opened.put("last", record(number));
            opened.commit();
            System.out.println(number);
          }
        } catch (IOException e) {
          System.out.println(e.getMessage());
          System.out.println("still readable: " + Arrays.equals(opened.read("key0"), record(0)));
        }
      } catch (IOException e) {
        System.out.println(e.getMessage());
      }
    }

    static byte[] record(int number) {
      byte[] record = new byte[3000];
      new Random(number).nextBytes(record);
      return record;
    }
  }

  private Process startWriter(String shellPrefix) throws IOException {
    List<String> command = new ArrayList<>();
    if (!shellPrefix.isEmpty()) {
      command.addAll(List.of("sh", "-c", shellPrefix + " exec \"$@\"", "sh"));
    }
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(Writer.class.getName(), directory.toString()));
    return new ProcessBuilder(command).redirectErrorStream(true).start();
  }

  private void assertCommittedUpTo(int last, Process writer) throws Exception {
    writer.waitFor();
    try (DataDirectory opened = DataDirectory.open(directory)) {
      for (int number = 0; number <= last; number++) {
        assertThat(opened.read("key" + number)).isEqualTo(Writer.record(number));
      }
      assertThat(opened.read("last")).isIn(Writer.record(last), Writer.record(last + 1));
    }
  }

  /** Makes five commits of new records, and returns all that the directory then holds. */
  private Map<String, String> fill() throws IOException {
    try (DataDirectory opened = DataDirectory.open(directory)) {
      for (int i = 1; i <= 200; i++) {
        opened.put(opened.incarnation() + "/" + i, ("value " + i).repeat(10).getBytes(UTF_8));
        if (i % 40 == 0) {
          opened.commit();
        }
      }
      return contents(opened);
    }
  }

  private static Map<String, String> contents(Storage storage) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    storage.load((key, record) -> contents.put(key, HexFormat.of().formatHex(record)));
    return contents;
  }

  private void assertRefused(String message) throws IOException {
    Map<Path, String> before = files();
    assertThatThrownBy(() -> DataDirectory.open(directory))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith(message);
    assertThat(files()).isEqualTo(before);
  }

  /** Leaves the lock file alone, since reading it would release this process's lock. */
  private Map<Path, String> files() throws IOException {
    Map<Path, String> files = new TreeMap<>();
    try (Stream<Path> listed = Files.list(directory)) {
      for (Path file : listed.filter(path -> !path.endsWith("lock")).toList()) {
        files.put(file, Files.readString(file, ISO_8859_1));
      }
    }
    return files;
  }
}
