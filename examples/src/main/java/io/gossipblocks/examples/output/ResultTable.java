package io.gossipblocks.examples.output;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The short table of what a command reached, beside the exact answer. */
public final class ResultTable {
  private static final MathContext DIGITS = new MathContext(7);

  private final List<List<String>> rows = new ArrayList<>();

  /** Starts a table with these headings, such as "", "reached", "exact". */
  public ResultTable(String... headings) {
    rows.add(List.of(headings));
  }

  /** Adds a row. Doubles are shown to seven digits, and unknown values as a dash. */
  public ResultTable row(@Nullable Object... cells) {
    rows.add(Arrays.stream(cells).map(ResultTable::text).toList());
    return this;
  }

  /** Shows a share from 0 to 1 as a percentage; only the whole of it is ever "100%". */
  public static String percent(double share) {
    if (!Double.isFinite(share)) {
      return text(share);
    }
    double shown = new BigDecimal(100 * share).round(new MathContext(4)).doubleValue();
    return text(shown == 100 ? 100 * share : shown) + "%";
  }

  public void print() {
    System.out.print(this);
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : rows) {
      for (int c = 0; c < row.size(); c++) {
        widths[c] = Math.max(widths[c], row.get(c).length());
      }
    }
    StringBuilder table = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int c = 0; c < row.size(); c++) {
        String padding = " ".repeat(widths[c] - row.get(c).length());
        line.append(c == 0 ? row.get(c) + padding : "   " + padding + row.get(c));
      }
      table.append(line.toString().stripTrailing()).append('\n');
    }
    return table.toString();
  }

  private static String text(@Nullable Object cell) {
    Object value = Csv.known(cell);
    if (value instanceof Double number && Double.isFinite(number)) {
      double size = Math.abs(number);
      if (size != 0 && (size < 1e-4 || size >= 1e15)) {
        return String.format(Locale.ROOT, size < 1 ? "%.3e" : "%.6e", number);
      }
      return size >= 1e7
          ? Long.toString(Math.round(number))
          : new BigDecimal(number).round(DIGITS).stripTrailingZeros().toPlainString();
    }
    // A name from a user's file must not steer the terminal.
    return value == null ? "-" : value.toString().replaceAll("\\p{Cc}", " ");
  }
}
