package io.gossipblocks.examples.input;

import static io.gossipblocks.examples.input.TextFile.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table's columns of numbers, row by row; there is at least one of each.
 *
 * @param features the columns' names
 * @param labels each row's class; empty if the table has none
 */
public record Observations(List<String> features, List<double[]> rows, List<String> labels) {
  /** What pandas, R and databases call a column that only numbers the rows. */
  private static final Pattern INDEX = Pattern.compile("|id|index|row|rowid|no|nr|unnamed:0");

  static Observations read(TextFile file, @Nullable String wanted) {
    Table table = new Table(file, 1, row -> wanted != null && !Column.named(row, wanted).isEmpty());
    List<Integer> texts =
        IntStream.range(0, table.width())
            .filter(c -> !table.numeric().contains(c))
            .boxed()
            .toList();
    int label =
        wanted != null
            ? Column.find(file, table, wanted, "--label", texts)
            : texts.size() == 1 ? texts.get(0) : -1;
    List<Integer> columns = features(file, table, label);
    List<Integer> needed = new ArrayList<>(columns);
    if (label >= 0) {
      needed.add(label);
    }
    List<String> names = columns.stream().map(column -> Column.name(table, column)).toList();
    List<Numbers> numbers = names.stream().map(name -> new Numbers(file, quote(name))).toList();
    Names classes = new Names(file);
    List<Integer> labels = new ArrayList<>();
    table.forEachWith(
        row ->
            needed.stream().filter(c -> isMissing(row.cell(c), c == label)).findFirst().orElse(-1),
        row -> {
          for (int i = 0; i < columns.size(); i++) {
            numbers.get(i).add(row.line(), row.cell(columns.get(i)));
          }
          if (label >= 0) {
            labels.add(classes.number(row.line(), row.cell(label)));
          }
        });
    List<double[]> byColumn = numbers.stream().map(Numbers::values).toList();
    List<double[]> rows =
        IntStream.range(0, byColumn.get(0).length)
            .mapToObj(row -> byColumn.stream().mapToDouble(values -> values[row]).toArray())
            .toList();
    if (rows.isEmpty()) {
      throw file.wrong("has no row with all its values");
    }
    return new Observations(names, rows, labels.stream().map(classes.list()::get).toList());
  }

  /** "None" and "-" are no numbers, but they are common names of a class. */
  private static boolean isMissing(String cell, boolean isLabel) {
    return Numbers.isMissing(cell) && !(isLabel && cell.matches("(?i)none|-"));
  }

  private static List<Integer> features(TextFile file, Table table, int label) {
    Row header = table.header();
    List<Integer> features = new ArrayList<>();
    for (int column = 0; column < table.width(); column++) {
      if (column == label) {
        continue;
      }
      String name = quote(Column.name(table, column));
      if (!table.numeric().contains(column)) {
        file.note("left out " + name + ", which does not hold numbers");
      } else if (header != null && INDEX.matcher(Table.key(header.cell(column))).matches()) {
        file.note("left out " + name + ", which numbers the rows");
      } else {
        features.add(column);
      }
    }
    if (features.isEmpty()) {
      throw file.wrong("has no column of numbers to learn from");
    }
    return features;
  }
}
