package io.gossipblocks.benchmarks;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A named piece of work: sides of ours, and the side that they are compared with, if any. */
record Row(String name, String work, List<Side> ours, @Nullable Side other) {
  Row(String name, String work, Side... ours) {
    this(name, work, List.of(ours), null);
  }

  Row against(Side side) {
    return new Row(name, work, ours, side);
  }

  List<Side> sides() {
    List<Side> sides = new ArrayList<>(ours);
    if (other != null) {
      sides.add(other);
    }
    return sides;
  }
}
