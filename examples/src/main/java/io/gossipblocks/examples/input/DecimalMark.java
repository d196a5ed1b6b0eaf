package io.gossipblocks.examples.input;

import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The two ways to write a number: 1,234.5 and 1.234,5. */
enum DecimalMark {
  POINT(".", ","),
  COMMA(",", ".");

  private static final Pattern UNIT = Pattern.compile(" ?[%\\p{Sc}] ?");
  private static final int LONGEST = 400;

  private final String mark;
  private final Pattern number;

  DecimalMark(String mark, String thousands) {
    this.mark = mark;
    String grouped = "[1-9]\\d{0,2}(?:[" + thousands + " '’]\\d{3})+";
    number = Pattern.compile("([+-]?)(" + grouped + "|\\d*)([" + mark + "]\\d*)?([eE][+-]?\\d+)?");
  }

  static boolean isNumber(String cell) {
    return !Double.isNaN(POINT.read(cell)) || !Double.isNaN(COMMA.read(cell));
  }

  /** Returns a cell's percent or currency sign, or nothing. */
  static String unit(String cell) {
    Matcher unit = UNIT.matcher(cell);
    return unit.find() ? unit.group().strip() : "";
  }

  /** Returns the cell's finite value under this mark, or NaN. */
  double read(String cell) {
    if (cell.length() > LONGEST) {
      return Double.NaN;
    }
    Matcher parts = number.matcher(cell);
    if (!parts.matches() && !parts.reset(plain(cell)).matches()) {
      return Double.NaN;
    }
    StringBuilder digits = new StringBuilder();
    parts.group(2).chars().filter(Character::isDigit).forEach(digits::appendCodePoint);
    String fraction = parts.group(3) == null ? "" : parts.group(3).substring(mark.length());
    if (digits.isEmpty() && fraction.isEmpty()) {
      return Double.NaN;
    }
    String exponent = parts.group(4) == null ? "" : parts.group(4);
    double value = Double.parseDouble(parts.group(1) + digits + "." + fraction + exponent);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  /** Undoes what typesetters and accountants do to a number. */
  private static String plain(String cell) {
    String text = Normalizer.normalize(cell, Normalizer.Form.NFKC).replace('−', '-');
    text = UNIT.matcher(text).replaceFirst("");
    if (text.startsWith("(") && text.endsWith(")")) {
      return "-" + text.substring(1, text.length() - 1);
    }
    return text.endsWith("-") ? "-" + text.substring(0, text.length() - 1) : text;
  }
}
