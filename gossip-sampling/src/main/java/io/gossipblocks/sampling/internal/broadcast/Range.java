package io.gossipblocks.sampling.internal.broadcast;

/**
 * The ids of consecutive messages of one {@link Source}, both ends included. Ranges are ordered by
 * their first ids alone, so that those of one source lie together.
 */
record Range(long origin, long incarnation, long first, long last) implements Comparable<Range> {
  Source source() {
    return new Source(origin, incarnation, first >>> Source.SEQUENCE_BITS);
  }

  long count() {
    return last - first + 1;
  }

  /** Returns another range of the same source. */
  Range part(long from, long to) {
    return new Range(origin, incarnation, from, to);
  }

  /** Returns the first {@code most} ids, or all if there are no more. */
  Range head(long most) {
    return count() <= most ? this : part(first, first + most - 1);
  }

  boolean hasSourceOf(Range other) {
    return origin == other.origin
        && incarnation == other.incarnation
        && (first ^ other.first) >>> Source.SEQUENCE_BITS == 0;
  }

  @Override
  public int compareTo(Range other) {
    if (origin != other.origin) {
      return Long.compareUnsigned(origin, other.origin);
    }
    return incarnation != other.incarnation
        ? Long.compare(incarnation, other.incarnation)
        : Long.compare(first, other.first);
  }
}
