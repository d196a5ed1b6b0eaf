package io.gossipblocks.examples.experiment;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Reads a flag's duration, such as {@code 100ms} or {@code 1.5s}. */
public final class Durations {
  private static final Pattern FORM = Pattern.compile("(\\d{1,6}(?:\\.\\d+)?) ?(us|ms|s|m|h)");

  private Durations() {}

  public static Duration parse(String text) {
    Matcher form = FORM.matcher(text.equals("0") ? "0s" : text);
    if (!form.matches()) {
      throw new TypeConversionException("'" + text + "' is not a duration such as 100ms or 2s");
    }
    long micros =
        switch (form.group(2)) {
          case "us" -> 1;
          case "ms" -> 1000;
          case "s" -> 1_000_000;
          case "m" -> 60_000_000;
          default -> 3_600_000_000L;
        };
    long total = new BigDecimal(form.group(1)).multiply(BigDecimal.valueOf(micros)).longValue();
    return Duration.ofSeconds(total / 1_000_000, total % 1_000_000 * 1000);
  }
}
