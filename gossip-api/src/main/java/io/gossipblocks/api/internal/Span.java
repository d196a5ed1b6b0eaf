package io.gossipblocks.api.internal;

import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The positions from first to last. They are ordered as signed numbers, so an arc that crosses the
 * point opposite zero makes two spans, and no span wraps.
 */
public record Span(long first, long last) {
  public static final Span ALL = new Span(Long.MIN_VALUE, Long.MAX_VALUE);

  public static Span of(long position) {
    return new Span(position, position);
  }

  /** Returns the part of an arc that holds one of its positions. */
  public static Span around(long position, KeyRange arc) {
    long first = arc.after().value() + 1;
    long last = arc.upTo().value();
    if (first == last + 1) {
      return ALL;
    }
    return new Span(
        first <= position ? first : Long.MIN_VALUE, position <= last ? last : Long.MAX_VALUE);
  }

  public boolean contains(long position) {
    return first <= position && position <= last;
  }

  public boolean overlaps(Span other) {
    return first <= other.last && other.first <= last;
  }

  /** Returns what this has in common with a span that it overlaps. */
  public Span within(Span other) {
    return new Span(Math.max(first, other.first), Math.min(last, other.last));
  }

  /** Cuts this into so many nearly equal parts, or into single positions if it has fewer. */
  public List<Span> split(int parts) {
    List<Span> spans = new ArrayList<>(parts);
    long step = Long.divideUnsigned(last - first, parts);
    long from = first;
    while (Long.compareUnsigned(last - from, step) > 0) {
      spans.add(new Span(from, from + step));
      from += step + 1;
    }
    spans.add(new Span(from, last));
    return spans;
  }

  public void write(WireWriter out) {
    out.writeLong(first).writeLong(last);
  }

  public static Span read(WireReader in) {
    Span span = new Span(in.readLong(), in.readLong());
    if (span.first > span.last) {
      throw new MalformedMessageException("a span ends before it begins");
    }
    return span;
  }
}
