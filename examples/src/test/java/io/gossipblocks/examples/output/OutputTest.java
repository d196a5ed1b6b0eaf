package io.gossipblocks.examples.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputTest {
  @TempDir Path folder;

  @Test
  void namesCannotBecomeFormulasButNegativeNumbersStayNumbers() {
    Path file = folder.resolve("names.csv");
    Csv.write(
        file,
        "a,b,c,d",
        Stream.of(
            Csv.row("=1+1", "@x", "-2+3", " +A1"),
            Csv.row("-7", -1.5e-9, List.of(-1, 2), List.of("=a", "b")),
            Csv.row(null, Double.NaN, Optional.of(0.1 + 0.2), "x,\"y")));
    assertThat(file)
        .hasContent(
            """
            a,b,c,d
            '=1+1,'@x,'-2+3,' +A1
            -7,-1.5E-9,-1 2,'=a b
            ,,0.30000000000000004,"x,""y"
            """);
  }

  @Test
  void theTableLinesUpAndNeverRoundsUpToAll() {
    ResultTable table =
        new ResultTable("", "reached", "exact")
            .row("mean\u001b", 1 / 3.0, 2e-9)
            .row("found", ResultTable.percent(0.99999), Optional.empty());
    assertThat(table)
        .hasToString(
            """
                      reached       exact
            mean    0.3333333   2.000e-09
            found     99.999%           -
            """);
  }

  @Test
  void aPictureTakesValuesThatNoAxisCanShow() throws IOException {
    Path file = folder.resolve("plot.png");
    Picture.write(file, List.of(new Plot("empty", "x", "y")));
    Assumptions.assumeTrue(file.toFile().exists(), "this machine has no fonts");
    double[] x = Plot.indices(5);
    double[] y = {0, Double.NaN, 1e-3, 1, Double.POSITIVE_INFINITY};
    Picture.write(
        file,
        List.of(
            new Plot("log", "x", "y").logY().line("a", x, y).theory("b", x, Math::exp),
            new Plot("flat", "x", "y").bars("c", x, new double[5]).points("", x, y)));
    BufferedImage image = ImageIO.read(file.toFile());
    assertThat(Arrays.stream(image.getRGB(0, 0, 640, 480, null, 0, 640))).contains(0xff0072b2);
  }
}
