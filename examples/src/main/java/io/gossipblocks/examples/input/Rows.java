package io.gossipblocks.examples.input;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Cuts a file into rows of cells, leaving out comments and blank rows. */
final class Rows {
  private static final Pattern COMMENT =
      Pattern.compile("\\s*+(?:#(?!N/A|[A-Z/0]+[!?])|%|//|```|sep=.$)");
  private static final Pattern EDGES = Pattern.compile("^[\\s\\h]+|(?<![\\s\\h])[\\s\\h]+$");
  private static final Pattern CONTROLS = Pattern.compile("\\e\\[[\\d;]*m|\\p{Cc}");
  private static final int SAMPLE_CHARS = 100_000;
  private static final int MAX_COMMENTS = 1000;

  private record Comment(long line, String text) {}

  private final TextFile file;
  private final String text;
  private final List<Comment> comments = new ArrayList<>();
  final Separator separator;

  Rows(TextFile file, int leastColumns) {
    if (MatrixMarket.marks(file)) {
      throw file.wrong("is a Matrix Market file, which is read only as a graph");
    }
    this.file = file;
    String kept = withoutComments();
    int end = kept.indexOf('\n', SAMPLE_CHARS);
    Separator given = file.flags().separator == null ? declared() : file.flags().separator;
    separator =
        given != null
            ? given
            : Separator.detect(file, end < 0 ? kept : kept.substring(0, end), leastColumns);
    text = separator == Separator.SPACE ? kept.replace('\t', ' ') : kept;
  }

  Stream<Row> stream() {
    CSVParser parser = parser(text);
    Iterator<CSVRecord> records = parser.iterator();
    return Stream.generate(() -> next(parser, records))
        .takeWhile(Objects::nonNull)
        .filter(row -> row.width() > 0);
  }

  /** Returns the last comment above a line as a row: a header is often written so. */
  @Nullable Row commentAbove(long line) {
    return comments.stream()
        .filter(comment -> comment.line < line)
        .reduce((first, second) -> second)
        .map(comment -> split(comment.line, comment.text.replaceFirst("^[#%/\\s]+", "")))
        .orElse(null);
  }

  /** Notes a comment that could be a row whose first cell starts with #, such as a hashtag. */
  void noteCommentLike(Row first) {
    comments.stream()
        .filter(comment -> comment.text.matches("[#%][^\\s#%].*"))
        .map(comment -> split(comment.line, comment.text))
        .filter(row -> row.width() == first.width() && row.line() >= first.line() - 1)
        .findFirst()
        .ifPresent(
            row ->
                file.note(
                    row.line(),
                    row.quoted()
                        + " and its like are comments; put the first cell in quotes if not"));
  }

  private Row split(long line, String comment) {
    String parted = separator == Separator.SPACE ? comment.replace('\t', ' ') : comment;
    return row(line, Arrays.asList(parted.split(Pattern.quote(separator.text), -1)));
  }

  /** Empties the comments' lines, so that the others keep their numbers. */
  private String withoutComments() {
    StringBuilder kept = new StringBuilder(file.text().length() + 1);
    long number = 0;
    for (Iterator<String> lines = file.text().lines().iterator(); lines.hasNext(); ) {
      String line = lines.next();
      number++;
      if (!COMMENT.matcher(line).lookingAt()) {
        kept.append(line);
      } else if (comments.size() < MAX_COMMENTS) {
        comments.add(new Comment(number, line));
      }
      kept.append('\n');
    }
    return kept.toString();
  }

  /** Returns the separator that a first line such as "sep=;" declares to spreadsheets. */
  private @Nullable Separator declared() {
    return Arrays.stream(Separator.values())
        .filter(candidate -> file.text().startsWith("sep=" + candidate.text + "\n"))
        .findFirst()
        .orElse(null);
  }

  private CSVParser parser(String rows) {
    try {
      return CSVParser.parse(
          rows,
          CSVFormat.DEFAULT
              .builder()
              .setDelimiter(separator.text)
              .setIgnoreEmptyLines(false)
              .setIgnoreSurroundingSpaces(true)
              .get());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private @Nullable Row next(CSVParser parser, Iterator<CSVRecord> records) {
    long line = parser.getCurrentLineNumber() + 1;
    try {
      return records.hasNext() ? row(line, Arrays.asList(records.next().values())) : null;
    } catch (UncheckedIOException e) {
      throw file.wrong(line, "a quote opens a cell, but none closes it at the cell's end");
    }
  }

  private Row row(long line, List<String> raw) {
    List<String> cells = new ArrayList<>(raw.size());
    for (String cell : raw) {
      if (separator == Separator.SPACE && cell.equals("#")) {
        break;
      }
      int last = cells.size() - 1;
      if (separator == Separator.SPACE && last >= 0 && cells.get(last).matches("\\{[^}]*")) {
        // A link's attributes, as networkx writes them, are one cell.
        cells.set(last, cells.get(last) + " " + cell);
      } else if (separator != Separator.SPACE || !cell.isEmpty()) {
        cells.add(tidy(cell));
      }
    }
    int last = cells.size() - 1;
    if (last >= 0 && cells.get(last).contains(" # ")) {
      cells.set(last, cells.get(last).substring(0, cells.get(last).indexOf(" # ")).strip());
    }
    return new Row(line, cells);
  }

  private static String tidy(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (cell.charAt(i) > '~' || cell.charAt(i) < ' ') {
        String text =
            CONTROLS.matcher(Normalizer.normalize(cell, Normalizer.Form.NFC)).replaceAll(" ");
        return EDGES.matcher(text).replaceAll("");
      }
    }
    return cell.strip();
  }
}
