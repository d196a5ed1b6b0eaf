package io.gossipblocks.api.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Objects;

/** Refuses a bad setting or argument at the call, with its name and its range. */
public final class Checks {
  /** The longest name of a cluster, topic or value, in bytes of UTF-8. */
  public static final int MAX_NAME_BYTES = 128;

  private static final Duration SHORTEST = Duration.ofMillis(1);
  private static final Duration LONGEST = Duration.ofDays(1);

  private Checks() {}

  /** Returns the value if it is from min to max. */
  public static int range(String name, int value, int min, int max) {
    return (int) range(name, (long) value, min, max);
  }

  /** Returns the value if it is from min to max. */
  public static long range(String name, long value, long min, long max) {
    if (value < min || value > max) {
      throw refuse(name, "from " + min + " to " + max, value);
    }
    return value;
  }

  /** Returns the value if it is from min to max, which NaN never is. */
  public static double range(String name, double value, double min, double max) {
    if (!(value >= min && value <= max)) {
      throw refuse(name, "from " + min + " to " + max, value);
    }
    return value;
  }

  /** Returns the value if it is from min to max. */
  public static Duration range(String name, Duration value, Duration min, Duration max) {
    if (Objects.requireNonNull(value, name).compareTo(min) < 0 || value.compareTo(max) > 0) {
      throw refuse(name, "from " + describe(min) + " to " + describe(max), describe(value));
    }
    return value;
  }

  /** Returns the value if it is min or more. */
  public static long atLeast(String name, long value, long min) {
    if (value < min) {
      throw refuse(name, "at least " + min, value);
    }
    return value;
  }

  /** Returns the value if it is from a millisecond to a day. */
  public static Duration period(String name, Duration value) {
    return range(name, value, SHORTEST, LONGEST);
  }

  /** Returns the value if it is neither NaN nor infinite. */
  public static double finite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw refuse(name, "finite", value);
    }
    return value;
  }

  /** Returns the text if it has 1 to {@link #MAX_NAME_BYTES} bytes and no control character. */
  public static String name(String name, String text) {
    return name(name, text, MAX_NAME_BYTES);
  }

  /** Returns the text if it has 1 to maxBytes bytes and no control character. */
  public static String name(String name, String text, int maxBytes) {
    int bytes = Objects.requireNonNull(text, name).getBytes(UTF_8).length;
    if (bytes == 0 || bytes > maxBytes) {
      throw refuse(name, "1 to " + maxBytes + " bytes long", bytes);
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(name + " must not hold a control character");
    }
    return text;
  }

  /** Refuses a payload above its limit. */
  public static void size(String what, int bytes, int limit) {
    if (bytes > limit) {
      throw new IllegalArgumentException(
          what + " has " + bytes + " bytes, above the limit of " + limit);
    }
  }

  /** Spells a duration for a message, such as "250 ms" or "10 s". */
  public static String describe(Duration duration) {
    if (duration.toNanosPart() == 0) {
      return duration.toSeconds() + " s";
    }
    boolean wholeMillis = duration.toNanosPart() % 1_000_000 == 0;
    return wholeMillis && duration.abs().compareTo(LONGEST) < 0
        ? duration.toMillis() + " ms"
        : duration.toString();
  }

  private static IllegalArgumentException refuse(String name, String range, Object value) {
    return new IllegalArgumentException(name + " must be " + range + ", but is " + value);
  }
}
