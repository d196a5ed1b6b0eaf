package io.gossipblocks.examples.input;

import static io.gossipblocks.examples.input.TextFile.quote;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One column of a table: its name, and a finite number for each data row, at least one. */
public record Column(String name, double[] values) {
  static Column read(TextFile file, @Nullable String wanted) {
    Table table = new Table(file, 1, row -> wanted != null && !named(row, wanted).isEmpty());
    int column =
        wanted == null ? only(file, table) : find(file, table, wanted, "--column", table.numeric());
    String name = name(table, column);
    Numbers numbers = new Numbers(file, "the value");
    table.forEachWith(column, row -> numbers.add(row.line(), row.cell(column)));
    double[] values = numbers.values();
    if (values.length == 0) {
      throw file.wrong("has no value in " + quote(name));
    }
    return new Column(name, values);
  }

  private static int only(TextFile file, Table table) {
    if (table.width() == 1) {
      return 0;
    } else if (table.numeric().size() == 1) {
      return table.numeric().get(0);
    } else if (table.numeric().isEmpty()) {
      throw file.wrong("has no column of numbers");
    }
    boolean maybeDecimals = table.header() == null && table.width() == 2;
    throw file.wrong(
        "has several columns of numbers; choose with --column from "
            + list(table, table.numeric())
            + (maybeDecimals ? ", or pass --decimal comma if each row is one number" : ""));
  }

  /** Returns the column that a flag names or numbers; without a header, the only likely one. */
  static int find(TextFile file, Table table, String wanted, String flag, List<Integer> likely) {
    Row header = table.header();
    List<Integer> named = header == null ? List.of() : named(header, wanted);
    if (header != null && named.size() > 1) {
      throw file.wrong(
          header.line(),
          "several columns are named " + quote(wanted) + "; give " + flag + " a number");
    } else if (named.size() == 1) {
      return named.get(0);
    } else if (wanted.matches("[1-9]\\d{0,5}") && Integer.parseInt(wanted) <= table.width()) {
      return Integer.parseInt(wanted) - 1;
    } else if (header == null && likely.size() == 1 && !DecimalMark.isNumber(wanted)) {
      String kind = table.numeric().containsAll(likely) ? "numbers" : "text";
      file.note(
          "no header names " + quote(wanted) + ", so the only column of " + kind + " is read");
      return likely.get(0);
    }
    List<Integer> all = IntStream.range(0, table.width()).boxed().toList();
    throw file.wrong(
        "has no column "
            + quote(wanted)
            + "; choose from "
            + list(table, all)
            + (header == null ? ", or pass --header if the first row holds names" : ""));
  }

  /** Returns the columns of exactly this name, or else those that differ in case or spacing. */
  static List<Integer> named(Row header, String wanted) {
    List<Integer> alike =
        IntStream.range(0, header.width())
            .filter(c -> Table.key(header.cell(c)).equals(Table.key(wanted)))
            .boxed()
            .toList();
    List<Integer> exact = alike.stream().filter(c -> header.cell(c).equals(wanted)).toList();
    return exact.isEmpty() ? alike : exact;
  }

  static String name(Table table, int column) {
    Row header = table.header();
    return header == null || header.cell(column).isEmpty()
        ? "column " + (column + 1)
        : header.cell(column);
  }

  private static String list(Table table, List<Integer> columns) {
    return columns.stream()
            .limit(20)
            .map(c -> table.header() == null ? String.valueOf(c + 1) : quote(name(table, c)))
            .collect(Collectors.joining(", "))
        + (columns.size() > 20 ? ", ..." : "");
  }
}
