package io.gossipblocks.examples.input;

import java.util.Arrays;
import java.util.List;

/** Reads a square matrix of round trips, with or without the sites' names along its edges. */
final class RoundTripMatrix {
  private static final double MAX_MILLIS = 1e8;

  private RoundTripMatrix() {}

  static double[][] read(TextFile file) {
    List<Row> rows = new Rows(file, 2).stream().toList();
    if (rows.isEmpty()) {
      throw file.wrong("has no rows");
    }
    Row last = rows.get(rows.size() - 1);
    int top = 0;
    while (top < rows.size() - 1 && isWords(rows.get(top))) {
      top++;
    }
    // Sites may be named by number: then only the corner, empty or a word, gives the names away.
    boolean numbered =
        DecimalMark.isNumber(last.cell(0)) && !DecimalMark.isNumber(rows.get(top).cell(0));
    boolean labelled =
        numbered
            || !DecimalMark.isNumber(last.cell(0))
            || (top > 0 && last.width() == rows.size() - top + 1);
    top += numbered ? 1 : 0;
    int skip = labelled ? 1 : 0;
    int sites = rows.size() - top;
    for (Row above : rows.subList(0, top)) {
      file.note(above.line(), "skipped " + above.quoted() + ", which stands above the data");
    }
    Numbers numbers = new Numbers(file, "the round trip", MAX_MILLIS);
    for (Row row : rows.subList(top, rows.size())) {
      if (row.width() - skip != sites) {
        throw file.wrong(
            row.line(),
            "has "
                + (row.width() - skip)
                + " round trips, but a square matrix of "
                + sites
                + " rows needs "
                + sites);
      }
      row.cells().subList(skip, row.width()).forEach(c -> numbers.addNonNegative(row.line(), c));
    }
    double[] flat = numbers.values();
    double[][] matrix = new double[sites][];
    Arrays.setAll(matrix, i -> Arrays.copyOfRange(flat, i * sites, (i + 1) * sites));
    return matrix;
  }

  /** Returns whether a row is a title or names: fewer than half its cells are numbers. */
  private static boolean isWords(Row row) {
    return 2 * row.cells().stream().filter(DecimalMark::isNumber).count() < row.filled();
  }
}
