package io.gossipblocks.system.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.examples.Main;
import io.gossipblocks.system.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each run has a JVM of its own, since the order of hashed collections differs between them. */
class RepeatabilityTest {
  private static final String FAULTS = " --cycles 45 --loss 0.1 --partition 5..8";
  private static final String CHURN = " --nodes 36 --churn 0.005 --crash 0.1@10";
  private static final List<String> COMMANDS =
      List.of(
          "sampling" + CHURN,
          "broadcast --messages 10 --size 3000" + CHURN,
          "search --copies 0.1" + CHURN,
          "aggregate --function median --epoch 10" + CHURN,
          "slice --method swap" + CHURN,
          "topology --shape torus" + CHURN,
          "route --lookups 100" + CHURN,
          "monitor --surge 10" + CHURN,
          "cache --reads 5" + CHURN,
          "nearest --every 6" + CHURN,
          "distinct --visitors 500" + CHURN,
          "pagerank links.txt",
          "recommend ratings.txt --buddies 5");

  @TempDir Path folder;

  /** Runs every command with these flags, each into a folder of its name. */
  public static void main(String[] flags) {
    for (String command : COMMANDS) {
      String line = command + FAULTS + " --out " + command.split(" ", 2)[0];
      List<String> arguments = new ArrayList<>(List.of(line.split(" ", -1)));
      arguments.addAll(List.of(flags));
      assertThat(Main.run(arguments.toArray(String[]::new))).as(line).isZero();
    }
  }

  @Test
  void aRunRepeatsByteForByteInAnotherJvmAndLocaleAndInWireMode() throws Exception {
    String plain = runAll("plain", "-Duser.language=en");
    String wire = runAll("wire", "-Duser.language=de", "--wire");

    assertThat(wire).isEqualTo(plain);
    List<Path> tables = tables(folder.resolve("plain"));
    assertThat(tables).hasSizeGreaterThan(2 * COMMANDS.size());
    assertThat(tables(folder.resolve("wire"))).isEqualTo(tables);
    for (Path table : tables) {
      assertThat(folder.resolve("wire").resolve(table))
          .hasSameBinaryContentAs(folder.resolve("plain").resolve(table));
    }
  }

  private String runAll(String name, String locale, String... flags) throws Exception {
    Path home = Files.createDirectory(folder.resolve(name));
    Random random = new Random(1);
    Files.write(
        home.resolve("links.txt"),
        IntStream.range(0, 90).mapToObj(k -> k / 3 + " " + random.nextInt(30)).toList());
    Files.write(
        home.resolve("ratings.txt"),
        IntStream.range(0, 300)
            .mapToObj(
                k -> k / 15 + " " + (2 * (k % 15) + random.nextInt(2)) + " " + random.nextInt(1, 6))
            .toList());
    List<String> arguments =
        new ArrayList<>(List.of(locale, "-cp", Jvm.CLASS_PATH, RepeatabilityTest.class.getName()));
    arguments.addAll(List.of(flags));
    Jvm run = Jvm.run(home, arguments);
    // A plot may fail only for want of fonts, and then they all do.
    assertThat(run.err().lines().filter(line -> line.contains("is not drawn")).count())
        .as(run.err())
        .isIn(0L, (long) COMMANDS.size());
    return run.succeeded();
  }

  private static List<Path> tables(Path home) throws IOException {
    try (Stream<Path> files = Files.walk(home)) {
      return files
          .filter(f -> f.toString().endsWith(".csv"))
          .map(home::relativize)
          .sorted()
          .toList();
    }
  }
}
