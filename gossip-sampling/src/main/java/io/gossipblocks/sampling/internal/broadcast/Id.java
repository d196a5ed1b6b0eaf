package io.gossipblocks.sampling.internal.broadcast;

/** Names one broadcast for ever. In their order, the ids of one life of one origin lie together. */
record Id(long origin, long incarnation, long sequence) implements Comparable<Id> {
  boolean follows(Id other) {
    return origin == other.origin
        && incarnation == other.incarnation
        && sequence - 1 == other.sequence;
  }

  @Override
  public int compareTo(Id other) {
    if (origin != other.origin) {
      return Long.compareUnsigned(origin, other.origin);
    }
    return incarnation != other.incarnation
        ? Long.compare(incarnation, other.incarnation)
        : Long.compare(sequence, other.sequence);
  }
}
