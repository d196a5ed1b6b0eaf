package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import java.time.Duration;
import java.util.Objects;

/** When {@link Requests} sends a request again, and when it gives up. */
@FunctionalInterface
public interface Retries {
  /**
   * Returns how long to wait for the answer to an attempt, or zero to give up instead of making it.
   *
   * @param attempt counts from 0
   * @param timeout what the measured round trips call for
   * @param elapsed since the request began
   */
  Duration waitFor(int attempt, Duration timeout, Duration elapsed);

  /** Makes a number of attempts, from 1, at a fixed interval. */
  static Retries every(Duration interval, int attempts) {
    Checks.atLeast("attempts", attempts, 1);
    if (interval.isNegative() || interval.isZero()) {
      throw new IllegalArgumentException("interval must be above zero, but is " + interval);
    }
    return (attempt, timeout, elapsed) -> attempt < attempts ? interval : Duration.ZERO;
  }

  /**
   * Makes 1 to 16 attempts. The first waits for the measured timeout, and each next twice as long.
   */
  static Retries doubling(int attempts) {
    Checks.range("attempts", attempts, 1, 16);
    return (attempt, timeout, elapsed) ->
        attempt < attempts ? timeout.multipliedBy(1L << attempt) : Duration.ZERO;
  }

  /** Asks until a deadline. The measured timeout doubles, up to a sixteenth of that deadline. */
  static Retries until(Duration deadline) {
    long longest = Checks.period("deadline", deadline).toNanos() / 16;
    Retries endless =
        (attempt, timeout, elapsed) -> {
          long first = timeout.toNanos();
          return Duration.ofNanos(
              Math.max(first, Math.min(longest, first << Math.min(attempt, 16))));
        };
    return endless.within(deadline);
  }

  /** Returns these retries, cut off once a time has passed. */
  default Retries within(Duration limit) {
    Objects.requireNonNull(limit, "limit");
    return (attempt, timeout, elapsed) -> {
      Duration wait = waitFor(attempt, timeout, elapsed);
      Duration left = elapsed.compareTo(limit) < 0 ? limit.minus(elapsed) : Duration.ZERO;
      return wait.compareTo(left) < 0 ? wait : left;
    };
  }
}
