package io.gossipblocks.examples.experiment;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Reads the flags' values that are more than a number: 100ms, 0.5@20 and 20..80. */
public final class Converters {
  private Converters() {}

  public static CommandLine register(CommandLine commands) {
    return commands
        .registerConverter(Duration.class, Converters::duration)
        .registerConverter(Faults.Crash.class, Converters::crash)
        .registerConverter(Some.class, Converters::some)
        .registerConverter(Faults.Span.class, Converters::span);
  }

  private static Duration duration(String text) {
    Matcher parts =
        match(
            text.equals("0") ? "0s" : text,
            "(\\d{1,6}(?:\\.\\d+)?) ?(us|ms|s|m)",
            "a duration, as in 100ms or 2s");
    long nanos =
        switch (parts.group(2)) {
          case "us" -> 1000;
          case "ms" -> 1_000_000;
          case "s" -> 1_000_000_000;
          default -> 60_000_000_000L;
        };
    return Duration.ofNanos(
        new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(nanos)).longValue());
  }

  private static Faults.Crash crash(String text) {
    Matcher parts = match(text, "(\\d*\\.?\\d+)@(\\d{1,9})", "a share and a cycle, as in 0.5@20");
    return new Faults.Crash(Double.parseDouble(parts.group(1)), Integer.parseInt(parts.group(2)));
  }

  private static Some some(String text) {
    Matcher parts = match(text, "(\\d{1,9})@(\\d{1,9})", "a number and a cycle, as in 10@20");
    return new Some(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
  }

  private static Faults.Span span(String text) {
    Matcher parts = match(text, "(\\d{1,9})\\.\\.(\\d{1,9})", "two cycles, as in 20..80");
    return new Faults.Span(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
  }

  private static Matcher match(String text, String form, String expected) {
    Matcher parts = Pattern.compile(form).matcher(text);
    if (!parts.matches()) {
      throw new TypeConversionException("'" + text + "' is not " + expected);
    }
    return parts;
  }
}
