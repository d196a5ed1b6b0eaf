package io.gossipblocks.sampling;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Peer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The handle of an installed {@link Search}. Only the library implements it.
 *
 * <p>A search asks this node first, and ends with the first hit. An empty result says that none was
 * found within its reach, and not that there is none. It fails with a {@link GossipException} at
 * the node's deadline, or as {@code OVERLOADED} while 4,096 floods and walkers are under way, or if
 * it found nothing after the send queue had refused a part of it. A query above {@link
 * Search#MAX_QUERY_BYTES} throws {@link IllegalArgumentException}.
 *
 * @param <Q> the type of the queries
 */
public interface Searcher<Q> extends Block {
  /** A node that matched. Only the library implements it. */
  interface Hit {
    /** Returns the node. */
    Peer peer();

    /** Returns how many hops the query had made, which is 0 for this node itself. */
    int hops();
  }

  /** Asks every node within a few hops: quick, and costly even when a neighbour matches. */
  CompletableFuture<Optional<Hit>> flood(Q query);

  /** Sends random walkers, which stop soon after the first hit: slower, and far cheaper. */
  CompletableFuture<Optional<Hit>> walk(Q query);
}
