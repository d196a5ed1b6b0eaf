package io.gossipblocks.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AggregationCommandsTest {
  @TempDir Path folder;

  private int run(String command, String content, String flags) throws IOException {
    Path file = Files.writeString(folder.resolve("input.txt"), content);
    List<String> args = new ArrayList<>(List.of(command, file.toString(), "--out=" + folder));
    args.addAll(List.of(flags.split(" ", -1)));
    return Main.run(args.toArray(String[]::new));
  }

  private List<String> column(int index) throws IOException {
    return Files.readAllLines(folder.resolve("nodes.csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1)[index])
        .toList();
  }

  private double number(int row, int column) throws IOException {
    return Double.parseDouble(column(column).get(row));
  }

  @ParameterizedTest
  @CsvSource({
    "average, newscast, 7",
    "count, random, 3",
    "variance, small-world, 42",
    "geometric, scale-free, 4",
    "p75, complete, 10"
  })
  void everyNodeAggregatesAColumn(String function, String graph, double exact) throws IOException {
    String flags = "--column=load --cycles=31 --function=" + function + " --graph=" + graph;
    assertThat(run("aggregate", "id,load\n1,1\n2,4\n3,16\n", flags)).isZero();
    for (int node = 0; node < 3; node++) {
      assertThat(number(node, 3)).isCloseTo(exact, within(1e-4));
    }
  }

  @Test
  void aValueOutsideTheDomainLeavesTheResultEmpty() throws IOException {
    assertThat(run("aggregate", "0\n4\n", "--function=harmonic")).isZero();
    assertThat(column(3)).containsExactly("", "");
  }

  @Test
  void aChangedInputShowsInTheCurrentValueAndInAFreshAnswer() throws IOException {
    assertThat(run("aggregate", "1\n4\n16\n", "--cycles=52 --change=1.5@40 --now")).isZero();

    assertThat(column(1)).containsExactly("1.5", "6", "24");
    assertThat(number(2, 3)).isCloseTo(7, within(1e-4));
    assertThat(number(2, 4)).isCloseTo(10.5, within(1e-2));
    List<String> fresh = Files.readAllLines(folder.resolve("now.csv"));
    assertThat(fresh.get(0)).isEqualTo("value,nodes,millis,messages");
    assertThat(fresh.get(1)).startsWith("10.5,3,");
  }

  /** A narrow class inside a wide one: only the variances can tell the outer rows' class. */
  @Test
  void naiveBayesTellsClassesByTheirSpreadFarFromZero() throws IOException {
    String rows =
        "id;x;kind\n1;1000000000,1;narrow\n2;999999999,9;narrow\n3;1000000000,0;narrow\n"
            + "4;1000000009,0;wide\n5;999999991,0;wide\n6;1000000000,05;wide\n";

    assertThat(run("learn", rows, "--label=Kind --loss=0.1")).isZero();

    assertThat(column(1)).containsExactly("narrow", "narrow", "narrow", "wide", "wide", "narrow");
  }

  @Test
  void emMovesRowsThatStartedInTheWrongComponentAndReachesTheLikelihoodOfTheTrueSplit()
      throws IOException {
    // The starts are 0 and 3, so at first 2 and 3 are with the far rows.
    assertThat(
            run("learn", "0\n1\n2\n3\n100\n102\n", "--method=mixture --components=2 --cycles=1200"))
        .isZero();

    assertThat(column(1)).containsExactly("0", "0", "0", "0", "1", "1");
    double near = 4 * (Math.log(4 / 6.0) - (Math.log(2 * Math.PI * 1.25) + 1) / 2);
    double far = 2 * (Math.log(2 / 6.0) - (Math.log(2 * Math.PI) + 1) / 2);
    List<String> cycles = Files.readAllLines(folder.resolve("cycles.csv"));
    assertThat(Double.parseDouble(cycles.get(1200).split(",", -1)[4]))
        .isCloseTo(near + far, within(1e-3));
  }

  @Test
  void pageRankIsWrittenUnderTheFilesNames() throws IOException {
    // y(a) = 0.5 and y(b) = 0.5 + 0.5 y(a)
    assertThat(run("pagerank", "b a\n", "--transpose --damping=0.5")).isZero();
    assertThat(column(0)).containsExactly("b", "a");
    assertThat(number(0, 1)).isCloseTo(0.6, within(1e-6));
  }

  @Test
  void theEigenvectorIsThatOfTheLargestStronglyConnectedPart() throws IOException {
    assertThat(run("pagerank", "a b 9\nb a 1\nb c 5\n", "--eigenvector --cycles=300")).isZero();
    assertThat(column(0)).containsExactly("a", "b");
    assertThat(number(1, 1)).isCloseTo(3 / Math.sqrt(10), within(1e-4));
    assertThat(number(0, 2)).isCloseTo(3, within(1e-4));
  }

  @Test
  void wrongFlagsAndGraphsGiveStatusTwo() throws IOException {
    assertThat(run("aggregate", "1\n", "--function=p101")).isEqualTo(2);
    assertThat(run("aggregate", "1\n", "--graph=ring")).isEqualTo(2);
    assertThat(run("aggregate", "1\n", "--input=peak")).isEqualTo(2);
    assertThat(run("aggregate", "1\n", "--change=1.5")).isEqualTo(2);
    assertThat(run("aggregate", "1\n", "--change=2@999")).isEqualTo(2);
    assertThat(run("learn", "1,2\n3,4\n", "--method=bayes")).isEqualTo(2);
    assertThat(run("learn", "x,y\n1,a\n,b\n", "--label=y")).isEqualTo(2);
    assertThat(run("learn", "x,y\n1,a\n2,b\n", "--label=z")).isEqualTo(2);
    assertThat(run("pagerank", "a b\n", "--damping=1")).isEqualTo(2);
    assertThat(run("pagerank", "a b\n", "--eigenvector")).isEqualTo(2);
  }
}
