package io.gossipblocks.compatibility;

import io.gossipblocks.compatibility.program.HalfCluster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Runs every block of the release in a sealed cluster whose nodes are by turns old and new. */
final class MixedCluster {
  private MixedCluster() {}

  /** Returns the results that were not right within this many seconds. */
  static List<String> breaks(Build old, Build current, int seconds) {
    List<String> breaks = new ArrayList<>();
    // Each side is the seed once.
    run("udp", old, current, seconds, breaks);
    run("tcp", current, old, seconds, breaks);
    return breaks;
  }

  private static void run(
      String transport, Build first, Build second, int seconds, List<String> breaks) {
    try (Child even = new Child(first, transport, HalfCluster.class, List.of(transport, "0"));
        Child odd =
            new Child(second, transport, HalfCluster.class, List.of(transport, "1", even.hear()))) {
      odd.hear();
      even.tell(String.valueOf(seconds));
      odd.tell(String.valueOf(seconds));
      collect(even, transport + ", " + first.name() + " nodes: ", breaks);
      collect(odd, transport + ", " + second.name() + " nodes: ", breaks);
    } catch (IOException e) {
      breaks.add(transport + ": " + e.getMessage());
    }
  }

  private static void collect(Child half, String prefix, List<String> breaks) throws IOException {
    for (String line = half.hear(); !line.isEmpty(); line = half.hear()) {
      breaks.add(prefix + line);
    }
  }
}
