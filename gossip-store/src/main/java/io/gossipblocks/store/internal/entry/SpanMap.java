package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.internal.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gives values to positions on the ring. Neighbouring positions with equal values are kept as one.
 *
 * @param <V> the type of the values
 */
public final class SpanMap<V> {
  private final TreeMap<Long, Piece<V>> byFirst = new TreeMap<>();

  /** Returns the number of pieces. */
  public int size() {
    return byFirst.size();
  }

  public boolean isEmpty() {
    return byFirst.isEmpty();
  }

  public @Nullable Piece<V> pieceAt(long position) {
    Map.Entry<Long, Piece<V>> before = byFirst.floorEntry(position);
    return before != null && before.getValue().span().contains(position) ? before.getValue() : null;
  }

  public @Nullable V at(long position) {
    Piece<V> piece = pieceAt(position);
    return piece == null ? null : piece.value();
  }

  /** Returns the pieces that overlap a span, cut to it, in order. */
  public List<Piece<V>> within(Span span) {
    List<Piece<V>> found = new ArrayList<>(2);
    for (Piece<V> piece : overlapping(span)) {
      found.add(new Piece<>(piece.span().within(span), piece.value()));
    }
    return found;
  }

  /** Returns the first position of a span that has a fitting value. */
  public OptionalLong first(Span span, Predicate<V> fits) {
    for (Piece<V> piece : overlapping(span)) {
      if (fits.test(piece.value())) {
        return OptionalLong.of(Math.max(span.first(), piece.span().first()));
      }
    }
    return OptionalLong.empty();
  }

  /** Returns the parts of a span that have no value, in order. */
  public List<Span> gapsIn(Span span) {
    List<Span> gaps = new ArrayList<>(2);
    long from = span.first();
    for (Piece<V> piece : overlapping(span)) {
      if (from < piece.span().first()) {
        gaps.add(new Span(from, piece.span().first() - 1));
      }
      if (piece.span().last() >= span.last()) {
        return gaps;
      }
      from = piece.span().last() + 1;
    }
    gaps.add(new Span(from, span.last()));
    return gaps;
  }

  public void put(Span span, V value) {
    remove(span);
    long first = span.first();
    long last = span.last();
    Piece<V> before = first == Long.MIN_VALUE ? null : pieceAt(first - 1);
    Piece<V> after = last == Long.MAX_VALUE ? null : pieceAt(last + 1);
    if (before != null && Objects.equals(before.value(), value)) {
      first = before.span().first();
    }
    if (after != null && Objects.equals(after.value(), value)) {
      byFirst.remove(after.span().first());
      last = after.span().last();
    }
    set(first, last, value);
  }

  public void remove(Span span) {
    for (Piece<V> piece : List.copyOf(overlapping(span))) {
      byFirst.remove(piece.span().first());
      if (piece.span().first() < span.first()) {
        set(piece.span().first(), span.first() - 1, piece.value());
      }
      if (piece.span().last() > span.last()) {
        set(span.last() + 1, piece.span().last(), piece.value());
      }
    }
  }

  private void set(long first, long last, V value) {
    byFirst.put(first, new Piece<>(new Span(first, last), value));
  }

  private Collection<Piece<V>> overlapping(Span span) {
    Piece<V> head = pieceAt(span.first());
    long from = head != null ? head.span().first() : span.first();
    return byFirst.subMap(from, true, span.last(), true).values();
  }
}
