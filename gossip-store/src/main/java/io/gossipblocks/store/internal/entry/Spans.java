package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.internal.Span;
import java.util.List;
import java.util.OptionalLong;

/** A set of positions on the ring. */
public final class Spans {
  private final SpanMap<Boolean> members = new SpanMap<>();

  public boolean isEmpty() {
    return members.isEmpty();
  }

  public boolean contains(long position) {
    return members.pieceAt(position) != null;
  }

  public boolean covers(Span span) {
    Piece<Boolean> piece = members.pieceAt(span.first());
    return piece != null && piece.span().last() >= span.last();
  }

  public boolean overlaps(Span span) {
    return members.first(span, any -> true).isPresent();
  }

  /** Returns the parts of a span that are not in this set, in order. */
  public List<Span> gapsIn(Span span) {
    return members.gapsIn(span);
  }

  /** Returns the first position that is not in this set, from one on and round the ring. */
  public OptionalLong firstGapFrom(long position) {
    Piece<Boolean> piece = members.pieceAt(position);
    if (piece == null) {
      return OptionalLong.of(position);
    }
    return piece.span().equals(Span.ALL)
        ? OptionalLong.empty()
        : firstGapFrom(piece.span().last() + 1);
  }

  public void add(Span span) {
    members.put(span, true);
  }

  /** Returns the positions that are in both sets. */
  public Spans within(Spans other) {
    Spans both = new Spans();
    for (Piece<Boolean> mine : members.within(Span.ALL)) {
      other.members.within(mine.span()).forEach(shared -> both.add(shared.span()));
    }
    return both;
  }
}
