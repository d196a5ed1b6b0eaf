package io.gossipblocks.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** The instruments, the same for every side. */
public final class Probe {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private Probe() {}

  /** Returns the heap in use after full collections. */
  public static long liveHeapBytes() {
    System.gc();
    System.gc();
    // As the collection left it: present use would count the threads' fresh allocation buffers.
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }

  public static int threads() {
    return ManagementFactory.getThreadMXBean().getThreadCount();
  }

  /** Returns the bytes that the kernel has sent in this network namespace, with IP headers. */
  public static long sentBytes() {
    try {
      List<List<String>> namesAndValues =
          Files.readAllLines(Path.of("/proc/self/net/netstat")).stream()
              .filter(line -> line.startsWith("IpExt:"))
              .map(line -> List.of(line.split(" ")))
              .toList();
      return Long.parseLong(namesAndValues.get(1).get(namesAndValues.get(0).indexOf("OutOctets")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static double secondsSince(long nanoTime) {
    return (System.nanoTime() - nanoTime) / 1e9;
  }

  public static double median(double... values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  public static void pause(Duration duration) {
    long end = System.nanoTime() + duration.toNanos();
    for (long left = duration.toNanos(); left > 0; left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }

  public static void await(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (secondsSince(start) > PATIENCE.toSeconds()) {
        throw new IllegalStateException("waited " + PATIENCE.toSeconds() + " s for " + what);
      }
      pause(Duration.ofMillis(20));
    }
  }
}
