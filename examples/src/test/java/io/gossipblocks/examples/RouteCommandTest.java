package io.gossipblocks.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RouteCommandTest {
  @TempDir Path folder;

  private int route(String flags) {
    Stream<String> out = Stream.of("--out", folder.toString());
    return Main.run(
        Stream.concat(Stream.of(("route " + flags).split(" ")), out).toArray(String[]::new));
  }

  private List<String[]> rows(String file, String header) throws IOException {
    List<String> lines = Files.readAllLines(folder.resolve(file));
    assertThat(lines.get(0)).startsWith(header);
    return lines.stream().skip(1).map(line -> line.split(",", -1)).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--nodes 1", "--nodes 60 --links chord --proximity", "--nodes 60 --crash 0.3@10"})
  void everyOwnerIsTheFirstIdFromTheKeyOn(String flags) throws IOException {
    assertThat(route(flags + " --cycles 25 --lookups 50")).isZero();

    TreeSet<String> ids = new TreeSet<>();
    rows("nodes.csv", "node,id,links").forEach(row -> ids.add(row[1]));
    assertThat(rows("lookups.csv", "key,owner,expected,hops,millis"))
        .hasSize(50)
        .allSatisfy(
            row ->
                assertThat(Objects.requireNonNullElse(ids.ceiling(row[0]), ids.first()))
                    .isEqualTo(row[1])
                    .isEqualTo(row[2]));
  }

  @Test
  void aFailedLookupKeepsItsRowWithNoOwner() throws IOException {
    assertThat(route("--nodes 5 --cycles 0 --loss 1 --lookups 30")).isZero();

    assertThat(rows("lookups.csv", "key,owner")).hasSize(30).anyMatch(row -> row[1].isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--proximity", "--links chord --lambda 2", "--lambda 0", "--lookups 0"})
  void flagsThatMakeNoSenseAreRefused(String flags) {
    assertThat(route(flags)).isEqualTo(2);
  }
}
