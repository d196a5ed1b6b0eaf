package io.gossipblocks.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CustomExamplesTest {
  @Test
  void sealedNodesBroadcastThroughTheBroker() {
    assertThat(Main.run("mqtt", "--nodes", "3")).isZero();
  }

  @Test
  void everyNodeCountsTheVisitors(@TempDir Path out) throws IOException {
    assertThat(Main.run("distinct", "--nodes=30", "--visitors=500", "--out=" + out)).isZero();

    assertThat(Files.readAllLines(out.resolve("nodes.csv")).stream().skip(1))
        .map(line -> Long.parseLong(line.split(",")[1]))
        .hasSize(30)
        .allSatisfy(estimate -> assertThat(estimate).isCloseTo(500, withinPercentage(10)));
  }
}
