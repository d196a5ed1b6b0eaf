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

class SamplingExamplesTest {
  @TempDir Path out;

  @ParameterizedTest
  @ValueSource(strings = {"random", "star", "lattice", "growing"})
  void everyStartEndsInFullViews(String start) throws IOException {
    run("sampling --nodes 50 --view 12 --cycles 25 --start " + start);

    assertThat(rows("nodes.csv")).hasSize(50).allMatch(row -> row[1].split(" ").length == 12);
  }

  @Test
  void everyNodeHearsEachBroadcastOnce() throws IOException {
    run("broadcast --nodes 40 --messages 7 --loss 0.1");

    assertThat(rows("nodes.csv")).hasSize(40).allMatch(r -> r[1].equals("7") && r[2].equals("7"));
  }

  @Test
  void aFruitlessWalkCostsEveryHopAndReport() throws IOException {
    run("search --nodes 40 --method walk --copies 0 --cycles 12");

    assertThat(rows("searches.csv"))
        .isNotEmpty()
        .allSatisfy(row -> assertThat(row).startsWith("false", "", String.valueOf(16 * (48 + 12))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sampling", "broadcast", "search"})
  void aClusterOfOneAndALoneSurvivorStillReport(String command) throws IOException {
    run(command + " --nodes 1 --cycles 2");
    assertThat(rows("nodes.csv")).hasSize(1);

    run(command + " --nodes 5 --cycles 6 --crash 0.8@2");
    assertThat(rows("nodes.csv")).hasSize(1);
  }

  private void run(String line) {
    assertThat(Main.run((line.replace(' ', '\n') + "\n--out=" + out).split("\n"))).isZero();
  }

  private List<String[]> rows(String file) throws IOException {
    return Files.readAllLines(out.resolve(file)).stream().skip(1).map(l -> l.split(",")).toList();
  }
}
