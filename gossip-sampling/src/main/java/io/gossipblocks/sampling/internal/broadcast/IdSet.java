package io.gossipblocks.sampling.internal.broadcast;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** A set of ids, as ranges that neither overlap nor touch. A stream without gaps takes one. */
final class IdSet {
  private final TreeSet<Range> ranges = new TreeSet<>();

  static IdSet of(List<Range> ranges) {
    IdSet set = new IdSet();
    ranges.forEach(set::add);
    return set;
  }

  void add(Range range) {
    long first = range.first();
    long last = range.last();
    for (Range near : near(range, 1)) {
      ranges.remove(near);
      first = Math.min(first, near.first());
      last = Math.max(last, near.last());
    }
    ranges.add(range.part(first, last));
  }

  void remove(Range range) {
    for (Range near : near(range, 0)) {
      ranges.remove(near);
      if (near.first() < range.first()) {
        ranges.add(near.part(near.first(), range.first() - 1));
      }
      if (near.last() > range.last()) {
        ranges.add(near.part(range.last() + 1, near.last()));
      }
    }
  }

  /** Returns the parts of a range that are not in the set, in order. */
  List<Range> missing(Range range) {
    List<Range> gaps = new ArrayList<>(1);
    long from = range.first();
    for (Range near : near(range, 0)) {
      if (near.first() > from) {
        gaps.add(range.part(from, near.first() - 1));
      }
      if (near.last() >= range.last()) {
        return gaps;
      }
      from = near.last() + 1;
    }
    gaps.add(range.part(from, range.last()));
    return gaps;
  }

  List<Range> missing(List<Range> some) {
    List<Range> gaps = new ArrayList<>();
    some.forEach(range -> gaps.addAll(missing(range)));
    return gaps;
  }

  /** Returns whether a range could be added without a new entry. */
  boolean touches(Range range) {
    return !near(range, 1).isEmpty();
  }

  /** Returns a source's highest sequence number here, or -1. */
  long highest(Source source) {
    Range all = source.all();
    Range top = ranges.floor(all.part(all.last(), all.last()));
    return top != null && top.hasSourceOf(all) ? top.last() : -1;
  }

  List<Range> ranges() {
    return List.copyOf(ranges);
  }

  /** Returns the number of ranges. */
  int size() {
    return ranges.size();
  }

  void clear() {
    ranges.clear();
  }

  /** Returns the entries that overlap a range, or are at most {@code slack} ids away. */
  private List<Range> near(Range range, int slack) {
    List<Range> found = new ArrayList<>(2);
    Range before = ranges.lower(range);
    if (before != null && before.hasSourceOf(range) && range.first() - before.last() <= slack) {
      found.add(before);
    }
    for (Range next : ranges.tailSet(range, true)) {
      if (!next.hasSourceOf(range) || next.first() - range.last() > slack) {
        break;
      }
      found.add(next);
    }
    return found;
  }
}
