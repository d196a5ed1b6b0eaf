package io.gossipblocks.examples.input;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What stands between a row's cells, in the order of preference, and how to tell from a sample. */
enum Separator {
  TAB("\t"),
  COLONS("::"),
  SEMICOLON(";"),
  BAR("|"),
  COMMA(","),
  SPACE(" "),
  NONE("\0");

  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");
  private static final Pattern LETTER = Pattern.compile("\\p{L}");

  final String text;
  private final Pattern pattern;

  Separator(String text) {
    this.text = text;
    pattern = Pattern.compile(text.equals(" ") ? "\\s+" : Pattern.quote(text));
  }

  /** Detects the separator from the start of a file's text, without its comments. */
  static Separator detect(TextFile file, String start, int leastColumns) {
    List<String> lines =
        QUOTED.matcher(start).replaceAll("q").lines().filter(line -> !line.isBlank()).toList();
    if (leastColumns == 1 && isOneColumn(lines, file.flags().decimal == DecimalMark.COMMA)) {
      return NONE;
    }
    Separator best = NONE;
    for (Separator next : List.of(TAB, COLONS, SEMICOLON, BAR, COMMA)) {
      boolean decimals = next == COMMA && best != NONE && best.leavesCommasInNumbers(lines);
      if (next.fits(lines) && !decimals && next.score(lines) > best.score(lines)) {
        best = next;
      }
    }
    if (!SPACE.fits(lines)) {
      return best;
    }
    if (best == COMMA && SPACE.leavesCommasInNumbers(lines)) {
      return commaOrSpace(file, lines);
    }
    // Hand-written lists mix tabs and spaces.
    boolean mixed =
        best == TAB
            && body(lines).stream()
                .anyMatch(line -> !line.contains("\t") && SPACE.cells(line).count() > 1)
            && SPACE.score(lines) >= TAB.score(lines);
    return best == NONE || mixed ? SPACE : best;
  }

  /** Decides lines like "a 1,5", whose comma may part cells or mark decimals. */
  private static Separator commaOrSpace(TextFile file, List<String> lines) {
    if (COMMA.score(lines) > SPACE.score(lines)) {
      return COMMA;
    }
    if (SPACE.score(lines) > COMMA.score(lines)
        || file.flags().decimal == DecimalMark.COMMA
        || lines.stream().flatMap(SPACE::cells).allMatch(DecimalMark::isNumber)) {
      return SPACE;
    }
    throw file.wrong(
        "commas or spaces may part the columns of "
            + TextFile.quote(lines.get(lines.size() - 1))
            + "; pass --separator comma or --separator space");
  }

  /** Returns whether the lines are single numbers, though some hold a comma. */
  private static boolean isOneColumn(List<String> lines, boolean markGiven) {
    List<String> body = body(lines);
    if (!body.stream().map(String::strip).allMatch(DecimalMark::isNumber)) {
      return false;
    }
    int above = lines.size() - body.size();
    List<String> table = lines.subList(Math.max(0, above - 1), lines.size());
    return !body.isEmpty()
        && Stream.of(COMMA, SPACE)
            .noneMatch(
                s ->
                    !(s == COMMA && markGiven)
                        && table.stream().allMatch(line -> s.cells(line).count() > 1));
  }

  /** Returns the lines below the leading ones with words, or all if all have words. */
  private static List<String> body(List<String> lines) {
    List<String> body =
        lines.stream()
            .dropWhile(line -> LETTER.matcher(line).find() && !DecimalMark.isNumber(line.strip()))
            .toList();
    return body.isEmpty() ? lines.subList(lines.size() / 2, lines.size()) : body;
  }

  /** Returns whether this parts most lines from the first that it parts; above that is a title. */
  private boolean fits(List<String> lines) {
    List<String> table = lines.stream().dropWhile(line -> cells(line).count() < 2).toList();
    long parted = table.stream().filter(line -> cells(line).count() > 1).count();
    return 2 * parted > table.size() && (parted > 1 || lines.size() <= 2);
  }

  /** Counts the lines that agree on a number of cells above one. */
  private long score(List<String> lines) {
    Map<Long, Long> widths =
        lines.stream()
            .map(line -> cells(line).count())
            .filter(width -> width > 1)
            .collect(Collectors.groupingBy(width -> width, TreeMap::new, Collectors.counting()));
    return widths.values().stream().max(Comparator.naturalOrder()).orElse(0L);
  }

  private boolean leavesCommasInNumbers(List<String> lines) {
    return lines.subList(lines.size() / 2, lines.size()).stream()
        .flatMap(this::cells)
        .allMatch(cell -> !cell.contains(",") || DecimalMark.isNumber(cell.strip()));
  }

  private Stream<String> cells(String line) {
    return Arrays.stream(pattern.split(this == SPACE ? line.strip() : line, -1));
  }
}
