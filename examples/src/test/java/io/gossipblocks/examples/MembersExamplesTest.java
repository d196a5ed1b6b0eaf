package io.gossipblocks.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MembersExamplesTest {
  @TempDir Path out;

  @Test
  void everySurvivorHearsOfACrashOnceAndTheDeafGetNobodyElseFailed() throws IOException {
    assertThat(run("members --nodes 40 --cycles 30 --crash 0.05@2")).isZero();
    assertThat(rows("nodes.csv")).hasSize(38).allMatch(row -> row[1].equals("38"));
    assertThat(rows("events.csv").stream().filter(row -> row[2].equals("failed")))
        .hasSize(2 * 38)
        .allMatch(row -> Long.parseLong(row[0]) > 5000 && Long.parseLong(row[0]) < 10_000);

    assertThat(run("members --nodes 40 --cycles 70 --deaf 2@3 --lossy 2@0")).isZero();
    assertThat(rows("events.csv").stream().filter(row -> row[2].equals("failed")).map(r -> r[3]))
        .containsOnly("0", "1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"members --deaf 3", "members --nodes 5 --deaf 6@1", "groups --tiers 0"})
  void aBadFlagIsRefused(String line) {
    assertThat(run(line)).isEqualTo(2);
  }

  @Test
  void nodesMoveBetweenTiersAndTheRingIsTheTopTiersUntilItIsTakenDown() throws IOException {
    assertThat(run("groups --nodes 30")).isZero();

    List<String[]> cycles = rows("cycles.csv");
    for (String[] row : List.of(cycles.get(118), cycles.get(228))) {
      assertThat(row[4]).isEqualTo("30");
      assertThat(row[6]).isEqualTo(row[5]);
      assertThat(Double.parseDouble(row[7])).isBetween(0.999, 1.001);
    }
    assertThat(cycles.get(239)[6]).isEqualTo("0");
  }

  @Test
  void eachGroupAggregatesByItself() throws IOException {
    assertThat(run("aggregate --nodes 50 --groups 7 --function count --cycles 65 --now")).isZero();

    assertThat(rows("nodes.csv"))
        .allMatch(row -> row[3].equals(Integer.parseInt(row[0]) % 7 == 0 ? "8" : "7"));
    assertThat(rows("now.csv").get(0)).startsWith("8", "8");
  }

  private int run(String line) {
    return Main.run((line.replace(' ', '\n') + "\n--out=" + out).split("\n"));
  }

  private List<String[]> rows(String file) throws IOException {
    return Files.readAllLines(out.resolve(file)).stream().skip(1).map(l -> l.split(",")).toList();
  }
}
