package io.gossipblocks.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** What a measuring JVM shares with the one that started it. */
public final class Trial {
  static final String SMOKE_PROPERTY = "benchmarks.smoke";
  static final String RELEASED_PROPERTY = "benchmarks.released";
  static final String FIGURE = "figure\t";

  /** A measurement, which may fail. */
  public interface Work {
    void run() throws Exception;
  }

  private Trial() {}

  /** Does the work and ends the JVM, which spares every library an orderly shutdown. */
  @SuppressWarnings("CatchAndPrintStackTrace") // Standard error is the trial's log.
  public static void run(Work work) {
    int status = 1;
    try {
      work.run();
      status = 0;
    } catch (Exception | Error e) {
      e.printStackTrace();
    } finally {
      Runtime.getRuntime().halt(status);
    }
  }

  /** Reports a figure. Figures of the same name are compared between the sides of a row. */
  public static void report(String figure, double value) {
    System.out.println(FIGURE + figure + "\t" + value);
  }

  /** Returns the real amount, or the tiny one in a smoke run. */
  public static int scaled(int real, int tiny) {
    return isSmoke() ? Math.min(real, tiny) : real;
  }

  /** Returns this many seconds, or a tenth of that in a smoke run. */
  public static Duration seconds(int real) {
    return Duration.ofMillis(real * (isSmoke() ? 100L : 1000L));
  }

  /** Returns a new folder for files, within one that the script removes. */
  public static Path scratch() throws IOException {
    return Files.createTempDirectory("trial");
  }

  /** Returns whether this JVM runs release 0.1.0, on which nothing newer may be called. */
  public static boolean isReleased() {
    return Boolean.getBoolean(RELEASED_PROPERTY);
  }

  public static boolean isSmoke() {
    return Boolean.getBoolean(SMOKE_PROPERTY);
  }
}
