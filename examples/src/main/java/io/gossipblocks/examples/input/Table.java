package io.gossipblocks.examples.input;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a file's data rows from its title, header, units and totals. */
final class Table {
  private static final int SAMPLE_ROWS = 500;
  private static final int MAX_ROWS_ABOVE = 30;
  private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?(totals?|sum|summe|gesamt):?");
  private static final Pattern UNIT =
      Pattern.compile("|-|[(\\[].*[)\\]]|(?i)units?|[\\p{L}%/°]{1,5}");

  private final TextFile file;
  private final Rows rows;
  private final List<Row> sample;
  private final int width;
  private final List<Integer> numeric;
  private final @Nullable Row header;
  private final long firstLine;

  /**
   * Reads a table of at least so many columns; {@code known} recognises its header by the names.
   */
  Table(TextFile file, int leastColumns, Predicate<Row> known) {
    this.file = file;
    rows = new Rows(file, leastColumns);
    sample = rows.stream().limit(SAMPLE_ROWS).toList();
    if (sample.isEmpty()) {
      throw file.wrong("has no rows");
    }
    List<Row> lower = sample.subList(sample.size() / 2, sample.size());
    width = lower.stream().mapToInt(Row::width).sorted().toArray()[lower.size() / 2];
    numeric = IntStream.range(0, width).filter(c -> holdsNumbers(lower, c)).boxed().toList();

    int headerAt = findHeader(known);
    int first = headerAt < 0 ? firstFullRow() : headerAt + 1;
    if (headerAt >= 0 && first < sample.size() && isUnits(sample.get(first))) {
      first++;
    }
    if (first == sample.size()) {
      throw file.wrong("has no rows below its header");
    }
    firstLine = sample.get(first).line();
    header = headerAt < 0 ? commentedHeader(known) : aligned(sample.get(headerAt));
    for (int i = 0; i < first; i++) {
      Row row = sample.get(i);
      if (i != headerAt) {
        file.note(row.line(), "skipped " + row.quoted() + ", which stands above the data");
      } else if (file.flags().header == null && !known.test(row)) {
        file.note(row.line(), row.quoted() + " is taken as the header; pass --no-header if not");
      }
    }
    rows.noteCommentLike(sample.get(first));
  }

  /** Returns a name without its case, spaces and punctuation. */
  static String key(String name) {
    String plain = Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    return plain.replaceAll("[\\s_.#-]", "");
  }

  /** Returns the first column whose name's {@link #key} matches, or -1. */
  static int find(@Nullable Row header, Pattern name) {
    return header == null
        ? -1
        : IntStream.range(0, header.width())
            .filter(c -> name.matcher(key(header.cell(c))).matches())
            .findFirst()
            .orElse(-1);
  }

  @Nullable Row header() {
    return header;
  }

  int width() {
    return header == null ? width : Math.max(width, header.width());
  }

  /** Returns the columns that mostly hold numbers. */
  List<Integer> numeric() {
    return numeric;
  }

  void forEach(Consumer<Row> action) {
    Row held = null;
    for (var all = rows.stream().filter(row -> row.line() >= firstLine).iterator();
        all.hasNext(); ) {
      Row row = all.next();
      if (header != null && row.cells().equals(header.cells())) {
        file.note(row.line(), "skipped a repeat of the header");
        continue;
      }
      if (held != null) {
        action.accept(held);
      }
      held = row;
    }
    if (held != null && held.line() > firstLine && isTotal(held)) {
      file.note(held.line(), "skipped " + held.quoted() + ", a row of totals");
    } else if (held != null) {
      action.accept(held);
    }
  }

  /**
   * Like {@link #forEach}, for rows that must line up and have a value in this column, unless it is
   * -1.
   */
  void forEachWith(int column, Consumer<Row> action) {
    forEachWith(row -> column >= 0 && Numbers.isMissing(row.cell(column)) ? column : -1, action);
  }

  /** As above, with a function that gives the column in which a row lacks a value, or -1. */
  void forEachWith(ToIntFunction<Row> lacking, Consumer<Row> action) {
    int expected = header == null ? widest() : header.cells().size();
    long[] missing = {0, 0};
    forEach(
        row -> {
          if (row.width() > expected
              || (rows.separator == Separator.SPACE && row.width() < expected)) {
            throw file.wrong(
                row.line(),
                row.quoted() + " has " + row.width() + " cells, but the table has " + expected);
          }
          int column = lacking.applyAsInt(row);
          if (column < 0) {
            action.accept(row);
          } else if (!file.flags().skipMissing) {
            throw file.wrong(
                row.line(),
                row.quoted()
                    + " has no value in column "
                    + (column + 1)
                    + "; pass --skip-missing to leave such rows out");
          } else if (missing[0]++ == 0) {
            missing[1] = row.line();
          }
        });
    if (missing[0] > 0) {
      file.note(missing[1], "skipped " + missing[0] + " rows without a value, this one first");
    }
  }

  /** Returns the usual number of cells, counting empty ones at the end. */
  private int widest() {
    return sample.stream()
        .mapToInt(row -> row.cells().size())
        .sorted()
        .toArray()[sample.size() / 2];
  }

  private int findHeader(Predicate<Row> known) {
    Boolean given = file.flags().header;
    if (given != null && !given) {
      return -1;
    }
    int top = Math.min(sample.size(), MAX_ROWS_ABOVE);
    int best = -1;
    for (int i = 0; i < top && (best < 0 || !isData(sample.get(i))); i++) {
      Row row = sample.get(i);
      // A title may hold a column's name too, so a row further down is better.
      boolean further = best < 0 ? opens(i) : !numeric.isEmpty();
      if (further && known.test(row) && row.width() >= Math.min(2, width) && !isData(row)) {
        best = i;
      }
    }
    if (best >= 0) {
      return best;
    }
    if (given != null) {
      return firstFullRow();
    }
    for (int i = 0; i < top && !numeric.isEmpty() && !isData(sample.get(i)); i++) {
      Row row = sample.get(i);
      boolean full =
          row.width() >= Math.max(width - 1, Math.min(2, width))
              && (row.width() <= width || rows.separator != Separator.SPACE)
              && numeric.stream().map(row::cell).noneMatch(DecimalMark::isNumber);
      // Of several rows of words, the header is the fullest after the last blank line.
      if (full
          && !recurs(row)
          && (best < 0 || followsGap(i) || row.filled() > sample.get(best).filled())) {
        best = i;
      }
    }
    return best;
  }

  /** Returns whether a table can start at this row: after a blank line, or below no data. */
  private boolean opens(int index) {
    return followsGap(index) || sample.subList(0, index).stream().noneMatch(this::isData);
  }

  private boolean followsGap(int index) {
    return index > 0 && sample.get(index).line() > sample.get(index - 1).line() + 1;
  }

  /** Returns the first row that is no title: it has a number in its place, or the table's width. */
  private int firstFullRow() {
    for (int i = 0; i < sample.size(); i++) {
      Row row = sample.get(i);
      boolean wordless = String.join("", row.cells()).chars().noneMatch(Character::isLetter);
      if (wordless || isData(row) || row.width() == width || recurs(row)) {
        return i;
      }
    }
    return 0;
  }

  private boolean isData(Row row) {
    return row.cells().size() >= width
        && numeric.stream()
            .map(row::cell)
            .anyMatch(c -> DecimalMark.isNumber(c) || (!c.isEmpty() && Numbers.isMissing(c)));
  }

  /**
   * Returns whether a row's first cell comes again in another row, as names do and titles don't.
   */
  private boolean recurs(Row row) {
    String name = row.cell(0);
    return width > 1
        && !name.isEmpty()
        && sample.stream()
            .skip(sample.size() / 2)
            .anyMatch(
                other ->
                    !other.cells().equals(row.cells())
                        && (other.cell(0).equals(name) || other.cell(1).equals(name)));
  }

  /** Returns whether the row below the header gives units, or underlines it. */
  private boolean isUnits(Row row) {
    if (row.cells().stream().allMatch(cell -> cell.matches("[-=:+]*"))) {
      return true;
    }
    if (numeric.isEmpty() || isData(row) || recurs(row)) {
      return false;
    }
    boolean bracketed = row.cells().stream().allMatch(c -> c.matches("|-|[(\\[].*[)\\]]"));
    boolean unnamed =
        width > 1
            && IntStream.range(0, row.width())
                .allMatch(
                    c ->
                        numeric.contains(c)
                            ? UNIT.matcher(row.cell(c)).matches()
                            : row.cell(c).matches("|-|(?i)units?"));
    return bracketed || unnamed;
  }

  private boolean isTotal(Row row) {
    List<String> words =
        row.cells().stream().filter(c -> !c.isEmpty() && !DecimalMark.isNumber(c)).toList();
    return words.size() == 1 && TOTAL.matcher(words.get(0)).matches() && !recurs(row);
  }

  private @Nullable Row commentedHeader(Predicate<Row> known) {
    Row comment = rows.commentAbove(firstLine);
    return comment != null && comment.width() == width && known.test(comment) ? comment : null;
  }

  /** R and pandas print no name over the column of row names. */
  private Row aligned(Row names) {
    boolean shifted =
        names.cells().size() == width - 1 && width > 1 && rows.separator != Separator.COMMA;
    if (!shifted) {
      return names;
    }
    file.note(names.line(), "the header is one name short, so the first column is taken as labels");
    return new Row(names.line(), Stream.concat(Stream.of(""), names.cells().stream()).toList());
  }

  private static boolean holdsNumbers(List<Row> rows, int column) {
    List<String> cells =
        rows.stream().map(row -> row.cell(column)).filter(c -> !Numbers.isMissing(c)).toList();
    long numbers = cells.stream().filter(DecimalMark::isNumber).count();
    return numbers > 0 && 2 * numbers >= cells.size();
  }
}
