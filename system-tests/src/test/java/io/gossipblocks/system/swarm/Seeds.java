package io.gossipblocks.system.swarm;

import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Makes a test of each seed, whose failure prints the command that replays it. */
final class Seeds {
  private Seeds() {}

  /** The property {@code swarm.seeds}, one seed or a range such as 1..500, replaces the default. */
  static Stream<DynamicTest> each(Class<?> test, String byDefault, LongConsumer run) {
    String[] ends = System.getProperty("swarm.seeds", byDefault).split("\\.\\.");
    return LongStream.rangeClosed(Long.parseLong(ends[0]), Long.parseLong(ends[ends.length - 1]))
        .mapToObj(seed -> DynamicTest.dynamicTest("seed " + seed, () -> run(test, seed, run)));
  }

  private static void run(Class<?> test, long seed, LongConsumer run) {
    try {
      run.accept(seed);
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError(
          "%s%nReplay: system-tests/replay %s %d"
              .formatted(e.getMessage(), test.getSimpleName(), seed),
          e);
    }
  }
}
