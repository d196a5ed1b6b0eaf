package io.gossipblocks.examples.input;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads rows of source, target and perhaps a weight. */
final class EdgeList {
  private static final String SUFFIX = "(node|page|url|vertex)?(id|name)?";
  private static final Pattern SOURCE =
      Pattern.compile("(from|source|src|origin|start|citing|follower|node[1a]|id1)" + SUFFIX);
  private static final Pattern TARGET =
      Pattern.compile(
          "(to|target|tgt|dst|dest|destination|end|cited|followee|node[2b]|id2)" + SUFFIX);
  private static final Pattern WEIGHT = Pattern.compile("w|weights?|value|count|strength");

  /** How networkx writes a link's attributes. */
  private static final Pattern ATTRIBUTE = Pattern.compile("'weight': ?([^,}\\s]+)");

  private final TextFile file;
  private final Names names;
  private final IntStream.Builder from = IntStream.builder();
  private final IntStream.Builder to = IntStream.builder();
  private final Numbers weights;

  private EdgeList(TextFile file) {
    this.file = file;
    names = new Names(file);
    weights = new Numbers(file, "the weight");
  }

  static Graph read(TextFile file) {
    return new EdgeList(file).graph();
  }

  private Graph graph() {
    Table table = new Table(file, 2, EdgeList::namesEnds);
    Row header = table.header();
    if (header == null) {
      table.forEach(row -> link(row, 0, 1, thirdCell(row)));
    } else {
      // A data frame's index has no name.
      int first = header.cell(0).isEmpty() ? 1 : 0;
      int source = namesEnds(header) ? Table.find(header, SOURCE) : first;
      int target = namesEnds(header) ? Table.find(header, TARGET) : first + 1;
      int weight = Table.find(header, WEIGHT);
      if (weight >= 0 && (weight == source || weight == target)) {
        throw file.wrong(header.line(), "name the columns of a link's ends \"from\" and \"to\"");
      }
      if (weight < 0 && table.numeric().stream().anyMatch(c -> c > Math.max(source, target))) {
        file.note(header.line(), "no column is named \"weight\", so every link weighs 1");
      }
      table.forEachWith(
          weight, row -> link(row, source, target, weight < 0 ? "1" : row.cell(weight)));
    }
    List<String> nodes = names.list();
    if (header == null && file.flags().header == null && table.numeric().isEmpty()) {
      file.note("the first row is read as a link; pass --header if it names the columns");
    }
    return Graph.merged(
        file, nodes, from.build().toArray(), to.build().toArray(), weights.values());
  }

  private void link(Row row, int source, int target, String weight) {
    if (row.cell(source).isEmpty() || row.cell(target).isEmpty()) {
      throw file.wrong(row.line(), row.quoted() + " is no link: it needs a source and a target");
    }
    from.add(names.number(row.line(), row.cell(source)));
    to.add(names.number(row.line(), row.cell(target)));
    weights.addNonNegative(row.line(), weight);
  }

  private String thirdCell(Row row) {
    if (row.cell(2).startsWith("{")) {
      Matcher weight = ATTRIBUTE.matcher(row.cell(2));
      return weight.find() ? weight.group(1) : "1";
    }
    if (row.width() > 3) {
      throw file.wrong(
          row.line(),
          row.quoted()
              + " has more than source, target and weight; add a header that names"
              + " \"from\", \"to\" and \"weight\"");
    }
    return row.width() < 3 ? "1" : row.cell(2);
  }

  private static boolean namesEnds(Row row) {
    return Table.find(row, SOURCE) >= 0 && Table.find(row, TARGET) >= 0;
  }
}
