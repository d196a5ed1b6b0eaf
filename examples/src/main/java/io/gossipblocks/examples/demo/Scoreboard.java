package io.gossipblocks.examples.demo;

import java.time.Duration;
import java.util.Locale;
import java.util.function.Supplier;

/** Repeats each check until all of it is right or the time is up, and prints what it found. */
final class Scoreboard {
  private static final int PAUSE_MILLIS = 50;

  record Finding(String name, long right, long of, String what) {}

  private final long deadline;
  private long phaseStart;
  private boolean allRight = true;

  Scoreboard(Duration limit) {
    deadline = System.nanoTime() + limit.toNanos();
  }

  void heading(String text) {
    System.out.printf("%n%s%n", text);
    phaseStart = System.nanoTime();
  }

  void await(Supplier<Finding> check) throws InterruptedException {
    Finding found = check.get();
    while (found.right < found.of && System.nanoTime() - deadline < 0) {
      Thread.sleep(PAUSE_MILLIS);
      found = check.get();
    }
    allRight &= found.right == found.of;
    System.out.printf(
        Locale.ROOT,
        "%6.1f s  %-5s  %-10s  %2d of %2d %s%n",
        (System.nanoTime() - phaseStart) / 1e9,
        found.right == found.of ? "ok" : "WRONG",
        found.name,
        found.right,
        found.of,
        found.what);
  }

  /** Prints and returns whether every finding was right. */
  boolean verdict() {
    System.out.printf("%n%s%n", allRight ? "All of it was right." : "Not all of it was right.");
    return allRight;
  }
}
