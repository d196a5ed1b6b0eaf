package io.gossipblocks.api.internal;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/**
 * Finds where two nodes' entries differ, at a cost that follows the difference and not the data.
 *
 * <p>Entries have positions, and a span's digest is the sum of its entries' fingerprints. The asker
 * sends a span with its digest. If the source's differs, it lists its entries there if they are
 * few, and otherwise gives the digests of the span's parts, and the asker descends into those that
 * differ. Every entry that the source has and the asker lacks lies in a span that is listed in the
 * end. This is range-based set reconciliation (Meyer, 2023), in one direction.
 *
 * <p>An instance is the asker's side. The messages, and what to do with a listing, are the user's.
 */
public final class RangeDescent {
  /** The most parts that a span is cut into. */
  public static final int MAX_PARTS = 16;

  private final Function<Span, Tally> mine;
  private final Deque<Span> toCompare = new ArrayDeque<>();

  /** Begins at some spans, which are compared in this order. */
  public RangeDescent(Function<Span, Tally> mine, Collection<Span> spans) {
    this.mine = mine;
    toCompare.addAll(spans);
  }

  /** The source's side: returns the digests of the parts of a span that is too full to list. */
  public static List<Long> parts(Function<Span, Tally> mine, Span span, int maxListed) {
    // Aim at parts that fill two thirds of a listing: most then need no further cut.
    long parts = Math.min(1 + 3L * mine.apply(span).count() / (2L * maxListed), MAX_PARTS);
    return span.split((int) parts).stream().map(part -> mine.apply(part).digest()).toList();
  }

  /** Returns whether a span waits to be compared. */
  public boolean hasNext() {
    return !toCompare.isEmpty();
  }

  /** Takes the next span to ask about. */
  public Span next() {
    return toCompare.pop();
  }

  /** Takes the source's {@link #parts} of a span. Returns false if they cannot be that. */
  public boolean descend(Span span, List<Long> digests) {
    List<Span> parts = digests.size() < 2 ? List.of() : span.split(digests.size());
    if (parts.size() < 2) {
      return false;
    }
    for (int i = 0; i < parts.size(); i++) {
      long theirs = digests.get(i);
      if (theirs != 0 && theirs != mine.apply(parts.get(i)).digest()) {
        toCompare.push(parts.get(i));
      }
    }
    return true;
  }
}
