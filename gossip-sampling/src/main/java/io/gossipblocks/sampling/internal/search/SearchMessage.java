package io.gossipblocks.sampling.internal.search;

import io.gossipblocks.api.Peer;

/** What searching nodes tell each other. A request is one flood, or one leg of one walker. */
sealed interface SearchMessage {
  /**
   * A query on its way.
   *
   * @param hops how many hops it has made on arrival
   * @param left how many more it may make
   */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared as a record.
  record Query(boolean floods, Peer origin, long request, int hops, int left, byte[] bytes)
      implements SearchMessage {
    Query onward(int mostLeft) {
      return new Query(floods, origin, request, hops + 1, Math.min(left, mostLeft) - 1, bytes);
    }
  }

  /**
   * The answer to the origin.
   *
   * @param peer the node that matched, or else the one at which the walker should go on
   */
  record Report(boolean isHit, Peer peer, long request, int hops) implements SearchMessage {}
}
