package io.gossipblocks.examples.input;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A file's ratings in its own order: in data row k, {@code users.get(user[k])} gives {@code
 * items.get(item[k])} the finite {@code rating[k]}. A user may rate an item more than once.
 */
public record Ratings(
    List<String> users, List<String> items, int[] user, int[] item, double[] rating) {
  private static final double MAX_RATING = 1e9;
  private static final String SUFFIX = "(id|name|title)?";
  private static final List<Pattern> NAMES =
      Stream.of(
              "(user|customer|reviewer|member|person|uid)" + SUFFIX,
              "(item|movie|film|product|book|song|track|artist|title|isbn|asin|iid)" + SUFFIX,
              "(book|user)?ratings?|score|stars|overall|value")
          .map(Pattern::compile)
          .toList();

  public int rows() {
    return rating.length;
  }

  static Ratings read(TextFile file) {
    Table table = new Table(file, 3, row -> named(row) >= 2);
    if (table.width() < 3) {
      throw file.wrong("needs three columns, for user, item and rating, but has " + table.width());
    }
    int[] columns = columns(file, table);
    Names users = new Names(file);
    Names items = new Names(file);
    IntStream.Builder user = IntStream.builder();
    IntStream.Builder item = IntStream.builder();
    Numbers rating = new Numbers(file, "the rating", MAX_RATING);
    table.forEachWith(
        columns[2],
        row -> {
          if (row.cell(columns[0]).isEmpty() || row.cell(columns[1]).isEmpty()) {
            throw file.wrong(row.line(), row.quoted() + " lacks its user or its item");
          }
          user.add(users.number(row.line(), row.cell(columns[0])));
          item.add(items.number(row.line(), row.cell(columns[1])));
          rating.add(row.line(), row.cell(columns[2]));
        });
    Ratings all =
        new Ratings(
            users.list(),
            items.list(),
            user.build().toArray(),
            item.build().toArray(),
            rating.values());
    if (all.rows() == 0) {
      throw file.wrong("has no rating");
    }
    return all;
  }

  /** Goes by the header's names; those that it lacks take the free columns from the left. */
  private static int[] columns(TextFile file, Table table) {
    Row header = table.header();
    int[] columns = NAMES.stream().mapToInt(name -> Table.find(header, name)).toArray();
    int free = header != null && header.cell(0).isEmpty() ? 1 : 0;
    for (int role = 0; role < columns.length; role++) {
      while (columns[role] < 0) {
        int next = free++;
        if (IntStream.of(columns).noneMatch(taken -> taken == next)) {
          columns[role] = next;
        }
      }
    }
    if (header != null && named(header) < 3) {
      if (Table.key(header.cell(columns[2])).matches("(time|date).*")) {
        throw file.wrong(header.line(), "names no column of ratings");
      }
      List<String> read =
          IntStream.of(columns).mapToObj(c -> TextFile.quote(header.cell(c))).toList();
      file.note(header.line(), "user, item and rating are read from " + String.join(", ", read));
    }
    return columns;
  }

  private static long named(Row row) {
    return NAMES.stream().filter(name -> Table.find(row, name) >= 0).count();
  }
}
