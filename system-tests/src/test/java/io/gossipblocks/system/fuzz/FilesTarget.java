package io.gossipblocks.system.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.WireWriter;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.examples.input.Graph;
import io.gossipblocks.examples.input.InputFiles;
import io.gossipblocks.examples.input.Ratings;
import io.gossipblocks.sim.Simulator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine;

/**
 * A byte that chooses the reader and its flags, and then a file. It must give sound data, or be
 * refused in one line that names the file.
 */
final class FilesTarget implements Target {
  private static final List<String> FLAGS =
      List.of(
          "",
          "--header",
          "--no-header",
          "--skip-missing",
          "--decimal=COMMA",
          "--separator=SEMICOLON",
          "--encoding=windows-1251");

  private final List<InputFiles> readers = FLAGS.stream().map(FilesTarget::reader).toList();
  private final Path file;

  FilesTarget() {
    try {
      file = Files.createTempFile("fuzzed", ".csv");
      file.toFile().deleteOnExit();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static InputFiles reader(String flag) {
    InputFiles reader = new InputFiles();
    return flag.isEmpty() ? reader : CommandLine.populateCommand(reader, flag);
  }

  @Override
  public List<byte[]> corpus() {
    return List.of(
        input(0, "# loads\n1.5\n-2e3\n\n7\n".getBytes(UTF_8)),
        input(1, "A title\r\nname;x\r\n\"a;b\";1.234,5\r\nc;n/a\r\n".getBytes(UTF_8)),
        input(1, "\uFEFFid\tX\n1\t2\n".getBytes(StandardCharsets.UTF_16LE)),
        input(2, "from,to,weight\na,b,2\nb,c,0.5\n".getBytes(UTF_8)),
        input(2, "%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 4\n".getBytes(UTF_8)),
        input(2, "%%MatrixMarket matrix array integer general\n2 2\n0\n1\n1\n0\n".getBytes(UTF_8)),
        input(3, "user item rating\nu1 caf\u00e9 4\nu2 tea 3.5\n".getBytes(ISO_8859_1)),
        input(3, "1::10::5::978300760\n2::10::3::978300761\n".getBytes(UTF_8)),
        input(4, ",a,b\na,0,12.5\nb,13,0\n".getBytes(UTF_8)));
  }

  private static byte[] input(int choice, byte[] contents) {
    return new WireWriter().writeByte(choice).writeRaw(contents).toByteArray();
  }

  @Override
  public void take(byte[] input) {
    if (input.length == 0) {
      return;
    }
    int choice = input[0] & 0xff;
    try {
      Files.write(file, Arrays.copyOfRange(input, 1, input.length));
      read(readers.get(choice / 5 % readers.size()), choice % 5);
    } catch (BadInput refusal) {
      assertThat(refusal.getMessage()).contains(file.toString()).doesNotContain("\n", "\r");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void read(InputFiles reader, int kind) {
    switch (kind) {
      case 0 -> checkNumbers(reader.column(file, null).values());
      case 1 -> checkNumbers(reader.column(file, "x").values());
      case 2 -> check(reader.graph(file));
      case 3 -> check(reader.ratings(file));
      default -> check(reader.roundTrips(file));
    }
  }

  private static void checkNumbers(double[] values) {
    assertThat(values.length > 0 && Arrays.stream(values).allMatch(Double::isFinite)).isTrue();
  }

  private static void checkIndices(int[] indices, int count, List<String> names) {
    assertThat(indices).hasSize(count);
    assertThat(Arrays.stream(indices).allMatch(i -> i >= 0 && i < names.size())).isTrue();
  }

  private static void check(Graph graph) {
    checkIndices(graph.from(), graph.weight().length, graph.names());
    checkIndices(graph.to(), graph.weight().length, graph.names());
    assertThat(Arrays.stream(graph.weight()).allMatch(w -> w > 0 && Double.isFinite(w))).isTrue();
  }

  private static void check(Ratings ratings) {
    checkNumbers(ratings.rating());
    assertThat(Arrays.stream(ratings.rating()).allMatch(x -> Math.abs(x) <= 1e9)).isTrue();
    checkIndices(ratings.user(), ratings.rows(), ratings.users());
    checkIndices(ratings.item(), ratings.rows(), ratings.items());
  }

  private static void check(double[][] roundTrips) {
    Simulator.builder().build().network().roundTrips(roundTrips);
  }
}
