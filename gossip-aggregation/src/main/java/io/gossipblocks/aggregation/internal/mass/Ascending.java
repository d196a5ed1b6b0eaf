package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.MalformedMessageException;
import java.util.Comparator;
import java.util.List;

/** Checks the order of what a peer sent, on which merging and searching rely. */
final class Ascending {
  private Ascending() {}

  /** Returns the list if each element comes strictly after the one before. */
  static <T> List<T> require(String what, List<T> list, Comparator<? super T> order) {
    for (int i = 1; i < list.size(); i++) {
      if (order.compare(list.get(i - 1), list.get(i)) >= 0) {
        throw new MalformedMessageException(what + " are out of order");
      }
    }
    return list;
  }
}
