package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.internal.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gives values to positions on the ring. Neighbouring positions with equal values are kept as one.
 *
 * @param <V> the type of the values
 */
public final class SpanMap<V> {
  /** In ring order. Every operation looks several up, and changes are rare. */
  private final List<Piece<V>> pieces = new ArrayList<>();

  /** Returns the number of pieces. */
  public int size() {
    return pieces.size();
  }

  public boolean isEmpty() {
    return pieces.isEmpty();
  }

  public @Nullable Piece<V> pieceAt(long position) {
    int at = firstReaching(position);
    return at < size() && pieces.get(at).span().first() <= position ? pieces.get(at) : null;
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
      last = after.span().last();
    }
    overlapping(new Span(first, last)).clear();
    insert(first, last, value);
  }

  public void remove(Span span) {
    List<Piece<V>> cut = overlapping(span);
    if (cut.isEmpty()) {
      return;
    }
    Piece<V> head = cut.get(0);
    Piece<V> tail = cut.get(cut.size() - 1);
    cut.clear();
    if (head.span().first() < span.first()) {
      insert(head.span().first(), span.first() - 1, head.value());
    }
    if (tail.span().last() > span.last()) {
      insert(span.last() + 1, tail.span().last(), tail.value());
    }
  }

  private void insert(long first, long last, V value) {
    pieces.add(firstReaching(first), new Piece<>(new Span(first, last), value));
  }

  private List<Piece<V>> overlapping(Span span) {
    int end = firstReaching(span.last());
    boolean reachesIn = end < size() && pieces.get(end).span().first() <= span.last();
    return pieces.subList(firstReaching(span.first()), reachesIn ? end + 1 : end);
  }

  /** Returns the place of the first piece that ends at or after a position. */
  private int firstReaching(long position) {
    int low = 0;
    for (int high = size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (pieces.get(middle).span().last() < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
