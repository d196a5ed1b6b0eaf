package io.gossipblocks.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A named piece of work: sides of ours, and the side that they are compared with, if any.
 *
 * @param besideRelease whether each of ours is also compared with itself on release 0.1.0
 */
record Row(String name, String work, List<Side> ours, @Nullable Side other, boolean besideRelease) {
  Row(String name, String work, Side... ours) {
    this(name, work, List.of(ours), null, false);
  }

  Row against(@Nullable Side side) {
    return new Row(name, work, ours, side, besideRelease);
  }

  Row withRelease() {
    return new Row(name, work, ours, other, true);
  }

  /** Returns what one of ours is compared with. */
  List<Side> rivalsOf(Side side) {
    List<Side> rivals = new ArrayList<>();
    if (besideRelease) {
      rivals.add(side.onRelease());
    }
    if (other != null) {
      rivals.add(other);
    }
    return rivals;
  }

  List<Side> sides() {
    return ours.stream()
        .flatMap(side -> Stream.concat(Stream.of(side), rivalsOf(side).stream()))
        .distinct()
        .toList();
  }
}
