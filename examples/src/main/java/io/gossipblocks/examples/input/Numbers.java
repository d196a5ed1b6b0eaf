package io.gossipblocks.examples.input;

import static io.gossipblocks.examples.input.TextFile.quote;

import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Collects cells under both decimal marks, until the whole of them shows which one is meant. */
final class Numbers {
  private static final Pattern MISSING =
      Pattern.compile("(?i)|-+|\\?|n/?a|nan|null|none|\\\\N|#N/A|#[A-Z/0]+[!?]");

  private record Cell(long line, String text) {}

  private final TextFile file;
  private final String what;
  private final double limit;
  private final Map<DecimalMark, Cell> tooLarge = new EnumMap<>(DecimalMark.class);
  private final DoubleStream.Builder withPoint = DoubleStream.builder();
  private final DoubleStream.Builder withComma = DoubleStream.builder();
  private @Nullable Cell needsPoint;
  private @Nullable Cell needsComma;
  private @Nullable Cell ambiguous;
  private @Nullable String unit;

  Numbers(TextFile file, String what) {
    this(file, what, Double.MAX_VALUE);
  }

  /** Collects numbers that may lie at most {@code limit} from zero. */
  Numbers(TextFile file, String what, double limit) {
    this.file = file;
    this.what = what;
    this.limit = limit;
  }

  static boolean isMissing(String cell) {
    return MISSING.matcher(cell).matches();
  }

  void addNonNegative(long line, String cell) {
    if (add(line, cell) < 0) {
      throw file.wrong(line, what + " " + quote(cell) + " is negative");
    }
  }

  /** Returns a value with the cell's sign; its size may depend on the cells to come. */
  double add(long line, String cell) {
    double point = DecimalMark.POINT.read(cell);
    double comma = DecimalMark.COMMA.read(cell);
    if (Double.isNaN(point) && Double.isNaN(comma)) {
      throw file.wrong(
          line, what + (cell.isEmpty() ? " is empty" : " " + quote(cell) + " is not a number"));
    }
    requireOneUnit(line, cell);
    if (Double.isNaN(comma)) {
      needsPoint = needsPoint == null ? new Cell(line, cell) : needsPoint;
    } else if (Double.isNaN(point)) {
      needsComma = needsComma == null ? new Cell(line, cell) : needsComma;
    } else if (ambiguous == null && cell.contains(",") && point != comma) {
      ambiguous = new Cell(line, cell);
    }
    if (Math.abs(point) > limit) {
      tooLarge.putIfAbsent(DecimalMark.POINT, new Cell(line, cell));
    }
    if (Math.abs(comma) > limit) {
      tooLarge.putIfAbsent(DecimalMark.COMMA, new Cell(line, cell));
    }
    withPoint.add(point);
    withComma.add(comma);
    return Double.isNaN(point) ? comma : point;
  }

  double[] values() {
    DecimalMark mark = mark();
    Cell excess = tooLarge.get(mark);
    if (excess != null) {
      throw file.wrong(
          excess.line, what + " " + quote(excess.text) + " is beyond the limit of " + (long) limit);
    }
    return (mark == DecimalMark.POINT ? withPoint : withComma).build().toArray();
  }

  private DecimalMark mark() {
    DecimalMark given = file.flags().decimal;
    if (given != null) {
      Cell against = given == DecimalMark.POINT ? needsComma : needsPoint;
      if (against != null) {
        throw file.wrong(against.line, quote(against.text) + " has another mark than --decimal");
      }
      return given;
    }
    if (needsComma != null && needsPoint != null) {
      throw file.wrong(
          needsComma.line,
          quote(needsComma.text)
              + " has a decimal comma, but "
              + quote(needsPoint.text)
              + " in line "
              + needsPoint.line
              + " has a decimal point");
    }
    if (needsComma == null && needsPoint == null && ambiguous != null) {
      throw file.wrong(
          ambiguous.line,
          "the comma in "
              + quote(ambiguous.text)
              + " may mark decimals or thousands; pass --decimal comma or --decimal point");
    }
    return needsComma == null ? DecimalMark.POINT : DecimalMark.COMMA;
  }

  private void requireOneUnit(long line, String cell) {
    String own = DecimalMark.unit(cell);
    if (unit == null) {
      unit = own;
      if (!own.isEmpty()) {
        file.note(line, what + " is read as written, without its " + own);
      }
    } else if (!unit.equals(own)) {
      throw file.wrong(line, what + " " + quote(cell) + " has another unit than the rows above");
    }
  }
}
