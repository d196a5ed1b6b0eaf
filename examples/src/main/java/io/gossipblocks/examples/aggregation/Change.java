package io.gossipblocks.examples.aggregation;

import io.gossipblocks.examples.input.BadInput;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Multiplies every input at the end of a cycle. */
public record Change(double factor, int cycle) {
  /** Reads 1.5@40. */
  public static final class Converter implements ITypeConverter<Change> {
    private static final Pattern FORM =
        Pattern.compile("(-?\\d*\\.?\\d+(?:[eE]-?\\d+)?)@(\\d{1,9})");

    @Override
    public Change convert(String text) {
      Matcher parts = FORM.matcher(text);
      if (!parts.matches()) {
        throw new TypeConversionException(
            "'" + text + "' is not a factor and a cycle, as in 1.5@40");
      }
      return new Change(Double.parseDouble(parts.group(1)), Integer.parseInt(parts.group(2)));
    }
  }

  /** Refuses changes that come after the run, or would make a value infinite. */
  public static void check(List<Change> changes, double[] values, int cycles) {
    double largest = Arrays.stream(values).map(Math::abs).max().orElse(0);
    for (Change change : changes.stream().sorted(Comparator.comparingInt(Change::cycle)).toList()) {
      BadInput.requireRange("the cycle of --change", change.cycle, 0, cycles);
      largest *= change.factor;
      BadInput.require(Double.isFinite(largest), "--change makes a value too large");
    }
  }

  /** Makes the changes that are due, and returns whether there were any. */
  public static boolean apply(List<Change> changes, int cycle, double[] values) {
    List<Change> due = changes.stream().filter(change -> change.cycle == cycle).toList();
    due.forEach(change -> Arrays.setAll(values, i -> values[i] * change.factor));
    return !due.isEmpty();
  }
}
