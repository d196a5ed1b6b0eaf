package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Peer;

/**
 * One installation of the block in one life of one node. It numbers its messages in sequence, and
 * has a tree of its own.
 *
 * @param installation the high bits of those numbers
 */
record Source(long origin, long incarnation, long installation) {
  static final int SEQUENCE_BITS = 40;
  static final long LAST_INSTALLATION = Long.MAX_VALUE >>> SEQUENCE_BITS;

  static Source of(Peer origin, long sequence) {
    return new Source(origin.id(), origin.incarnation(), sequence >>> SEQUENCE_BITS);
  }

  boolean isOf(Peer node) {
    return origin == node.id() && incarnation == node.incarnation();
  }

  /** Returns every id that it can ever use. */
  Range all() {
    long first = installation << SEQUENCE_BITS;
    return new Range(origin, incarnation, first, first | ((1L << SEQUENCE_BITS) - 1));
  }
}
