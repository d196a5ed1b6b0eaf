package io.gossipblocks.examples.output;

import io.gossipblocks.examples.input.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/**
 * Writes CSV in UTF-8. Numbers keep their full precision, lists are separated by spaces, unknown
 * values (null, empty, NaN) are empty, and no text can become a spreadsheet's formula.
 */
public final class Csv {
  private static final CSVFormat FORMAT =
      CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get();
  private static final Pattern FORMULA = Pattern.compile("[\\s\\h]*[=+\\-@＝＋－＠]|[\\t\\r\\n]");
  private static final Pattern NUMBERS =
      Pattern.compile("(-?\\d++(\\.\\d++)?([eE]-?\\d++)?( |$))++");

  private Csv() {}

  /** Returns a row, whose cells may be null. */
  public static List<@Nullable Object> row(@Nullable Object... cells) {
    return Arrays.asList(cells);
  }

  /** Writes a header such as {@code "node,view"}, and the rows. */
  public static void write(Path file, String header, Stream<? extends List<?>> rows) {
    try (CSVPrinter printer = new CSVPrinter(Files.newBufferedWriter(file), FORMAT)) {
      printer.printRecord(Arrays.asList(header.split(",", -1)));
      for (var all = rows.iterator(); all.hasNext(); ) {
        printer.printRecord(all.next().stream().map(Csv::cell).toList());
      }
    } catch (IOException e) {
      throw new BadInput("cannot write " + file + ": " + BadInput.reason(e));
    }
  }

  /** Returns null for an empty cell, which the printer would otherwise quote at a row's start. */
  private static @Nullable String cell(@Nullable Object value) {
    String text = text(value);
    if (FORMULA.matcher(text).lookingAt() && !NUMBERS.matcher(text).matches()) {
      return "'" + text;
    }
    return text.isEmpty() ? null : text;
  }

  private static String text(@Nullable Object value) {
    Object known = known(value);
    if (known instanceof Double number) {
      boolean whole = number == Math.rint(number) && Math.abs(number) < 1e15;
      return whole ? Long.toString(number.longValue()) : number.toString();
    } else if (known instanceof int[] numbers) {
      return text(Arrays.stream(numbers).boxed().toList());
    } else if (known instanceof Collection<?> list) {
      return list.stream().map(Csv::text).collect(Collectors.joining(" "));
    }
    return known == null ? "" : known.toString();
  }

  /** Returns the value itself, taken out of any optional, or null if it is unknown. */
  static @Nullable Object known(@Nullable Object value) {
    if (value instanceof Optional<?> optional) {
      return known(optional.orElse(null));
    } else if (value instanceof OptionalDouble optional) {
      return known(optional.orElse(Double.NaN));
    } else if (value instanceof OptionalInt optional) {
      return optional.isPresent() ? optional.getAsInt() : null;
    } else if (value instanceof OptionalLong optional) {
      return optional.isPresent() ? optional.getAsLong() : null;
    }
    return value instanceof Double number && number.isNaN() ? null : value;
  }
}
