package io.gossipblocks.examples.input;

import static io.gossipblocks.examples.input.TextFile.quote;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a square Matrix Market matrix as a graph: entry (i, j) is a link from i to j. */
final class MatrixMarket {
  private static final Pattern BANNER = Pattern.compile("(?im)^[ \\t\"]*%+ ?MatrixMarket(.*)$");
  private static final Pattern KIND =
      Pattern.compile(
          "matrix (coordinate|array) (real|double|integer|pattern) (general|symmetric)");

  private final TextFile file;
  private final Iterator<String> lines;
  private final IntStream.Builder from = IntStream.builder();
  private final IntStream.Builder to = IntStream.builder();
  private final Numbers weights;
  private long line;

  private MatrixMarket(TextFile file) {
    this.file = file;
    lines = file.text().lines().iterator();
    weights = new Numbers(file, "the entry");
  }

  static boolean marks(TextFile file) {
    return banner(file).find() || file.path().toString().toLowerCase(Locale.ROOT).endsWith(".mtx");
  }

  static Graph read(TextFile file) {
    return new MatrixMarket(file).graph();
  }

  private static Matcher banner(TextFile file) {
    return BANNER.matcher(file.text()).region(0, Math.min(file.text().length(), 10_000));
  }

  private Graph graph() {
    Matcher kind = kind();
    boolean dense = kind.group(1).equals("array");
    boolean symmetric = kind.group(3).equals("symmetric");
    Row size = next(dense ? 2 : 3, "rows, columns" + (dense ? "" : " and entries"));
    if (size == null) {
      throw file.wrong("has no line that gives the matrix's size");
    }
    int n = whole(size, 0, 1, Limits.MAX_NODES, "the number of rows");
    if (whole(size, 1, 1, Integer.MAX_VALUE, "the number of columns") != n) {
      throw file.wrong(size.line(), "a graph needs as many columns as rows");
    }
    long entries =
        dense
            ? (symmetric ? n * (n + 1L) / 2 : (long) n * n)
            : whole(size, 2, 0, Integer.MAX_VALUE, "the number of entries");
    int cells = dense ? 1 : kind.group(2).equals("pattern") ? 2 : 3;
    String expected =
        List.of("one value", "row and column", "row, column and value").get(cells - 1);
    int i = -1;
    int j = 0;
    for (long read = 0; read < entries; read++) {
      Row entry = next(cells, expected);
      if (entry == null) {
        throw file.wrong(size.line(), "promises " + entries + " entries, but " + read + " follow");
      }
      if (!dense) {
        i = whole(entry, 0, 1, n, "the row") - 1;
        j = whole(entry, 1, 1, n, "the column") - 1;
      } else if (++i == n) {
        j++;
        i = symmetric ? j : 0;
      }
      String weight = cells == 2 ? "1" : entry.cell(cells - 1);
      link(i, j, weight);
      if (symmetric && i != j) {
        link(j, i, weight);
      }
    }
    if (next(cells, expected) != null) {
      throw file.wrong(line, "is past the " + entries + " entries that the file promises");
    }
    List<String> names = IntStream.rangeClosed(1, n).mapToObj(Integer::toString).toList();
    return Graph.merged(
        file, names, from.build().toArray(), to.build().toArray(), weights.values());
  }

  /** Reads up to and including the banner. */
  private Matcher kind() {
    while (lines.hasNext()) {
      String text = lines.next();
      line++;
      Matcher banner = BANNER.matcher(text);
      if (banner.matches()) {
        String words = banner.group(1).replaceAll("[\\s\\h,;\"]+", " ").strip();
        Matcher kind = KIND.matcher(words.toLowerCase(Locale.ROOT));
        if (!kind.lookingAt()) {
          throw file.wrong(
              line,
              quote(words) + " is not a real, integer or pattern matrix, general or symmetric");
        }
        return kind;
      } else if (!isComment(text.strip())) {
        file.note(line, "skipped " + quote(text) + ", which stands above the data");
      }
    }
    throw file.wrong(1, "lacks a banner such as %%MatrixMarket matrix coordinate real general");
  }

  private @Nullable Row next(int cells, String expected) {
    while (lines.hasNext()) {
      String text = lines.next().replace('"', ' ').replace('\u00a0', ' ').strip();
      line++;
      if (!isComment(text)) {
        String[] parts = text.split("[\\s;]+", 0);
        if (parts.length != cells || parts[0].endsWith(",")) {
          parts = text.split("[\\s,;]+", 0);
        }
        if (parts.length != cells) {
          throw file.wrong(line, quote(text) + " should be " + expected);
        }
        return new Row(line, Arrays.asList(parts));
      }
    }
    return null;
  }

  private static boolean isComment(String text) {
    return text.isEmpty() || "%#`".indexOf(text.charAt(0)) >= 0 || text.matches("[,;\\s]+");
  }

  private int whole(Row row, int column, int min, int max, String what) {
    double value = DecimalMark.POINT.read(row.cell(column));
    if (!(value >= min && value <= max && value == Math.rint(value))) {
      throw file.wrong(
          row.line(),
          what
              + " "
              + quote(row.cell(column))
              + " is not a whole number from "
              + min
              + " to "
              + max);
    }
    return (int) value;
  }

  private void link(int i, int j, String weight) {
    from.add(i);
    to.add(j);
    weights.addNonNegative(line, weight);
  }
}
