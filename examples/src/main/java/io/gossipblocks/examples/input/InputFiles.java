package io.gossipblocks.examples.input;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * Reads users' files as they were saved. The flags settle what a file leaves open; whatever is
 * skipped or assumed is noted on standard error, and whatever is wrong throws {@link BadInput}.
 */
public final class InputFiles {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Code page of a file that is not Unicode, such as windows-1251.")
  @Nullable Charset encoding;

  @Option(
      names = "--separator",
      paramLabel = "NAME",
      description =
          "Between a file's columns, if not detected: comma, semicolon, tab, space, bar, colons or none.")
  @Nullable Separator separator;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "A file's decimal mark, if not detected: point or comma.")
  @Nullable DecimalMark decimal;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether a file's first row names its columns, if not detected.")
  @Nullable Boolean header;

  @Option(names = "--skip-missing", description = "Leave out rows whose value is empty or n/a.")
  boolean skipMissing;

  Consumer<String> notes = note -> System.err.println("note: " + note);

  /**
   * Reads one column, by name or by number from 1; a table with one column of numbers needs none.
   */
  public Column column(Path file, @Nullable String name) {
    return read(file, text -> Column.read(text, name));
  }

  /**
   * Reads all columns of numbers, and one of classes; if only one holds text, that needs no name.
   */
  public Observations observations(Path file, @Nullable String label) {
    return read(file, text -> Observations.read(text, label));
  }

  /** Reads an edge list or a Matrix Market file. */
  public Graph graph(Path file) {
    return read(
        file, text -> MatrixMarket.marks(text) ? MatrixMarket.read(text) : EdgeList.read(text));
  }

  /** Reads rows of user, item and rating. */
  public Ratings ratings(Path file) {
    return read(file, Ratings::read);
  }

  /** Reads a square matrix of round trips in milliseconds. */
  public double[][] roundTrips(Path file) {
    return read(file, RoundTripMatrix::read);
  }

  /** Holds the notes back until the file has been read, so that a refusal stays one line. */
  private <T> T read(Path path, Function<TextFile, T> reader) {
    TextFile file = TextFile.read(path, this);
    T result = reader.apply(file);
    file.notes().forEach(notes);
    return result;
  }
}
