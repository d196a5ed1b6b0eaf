package io.gossipblocks.store.internal.entry;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A set of positions on the ring. */
public final class Spans {
  private final TreeMap<Long, Span> byFirst = new TreeMap<>();

  public boolean isEmpty() {
    return byFirst.isEmpty();
  }

  public boolean contains(long position) {
    return covers(new Span(position, position));
  }

  public boolean covers(Span span) {
    Map.Entry<Long, Span> before = byFirst.floorEntry(span.first());
    return before != null && before.getValue().last() >= span.last();
  }

  /** Returns the parts of a span that are not in this set, in order. */
  public List<Span> gapsIn(Span span) {
    List<Span> gaps = new ArrayList<>();
    long from = span.first();
    for (Span member : byFirst.values()) {
      if (member.overlaps(span)) {
        if (from < member.first()) {
          gaps.add(new Span(from, member.first() - 1));
        }
        if (member.last() >= span.last()) {
          return gaps;
        }
        from = member.last() + 1;
      }
    }
    gaps.add(new Span(from, span.last()));
    return gaps;
  }

  /** Adds a span, and joins it with those that it overlaps or touches. */
  public void add(Span span) {
    long first = span.first();
    long last = span.last();
    long reach = last == Long.MAX_VALUE ? last : last + 1;
    for (Map.Entry<Long, Span> entry; (entry = byFirst.floorEntry(reach)) != null; ) {
      Span member = entry.getValue();
      if (member.last() < first && member.last() + 1 != first) {
        break;
      }
      byFirst.remove(member.first());
      first = Math.min(first, member.first());
      last = Math.max(last, member.last());
    }
    byFirst.put(first, new Span(first, last));
  }

  /** Returns the positions that are in both sets. */
  public Spans within(Spans other) {
    Spans both = new Spans();
    for (Span mine : byFirst.values()) {
      for (Span theirs : other.byFirst.values()) {
        if (mine.overlaps(theirs)) {
          both.add(mine.within(theirs));
        }
      }
    }
    return both;
  }
}
