package io.gossipblocks.api.internal;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import java.util.List;

/**
 * A {@link DhtRouter} that knows all its nodes, and so can tell a store more than lookups do. For
 * the protocol thread.
 */
public interface WholeRing {
  /** Returns a number that changes whenever an answer of the router may, and 0 before it joins. */
  long version();

  /** Returns all that have a place. */
  List<Peer> nodes();

  /** Returns whether this life of a node has a place, but is known to be down. */
  boolean isAway(Peer node);

  /** Returns whether this node keeps its place when it leaves. */
  boolean willReturn();

  /** Returns the first nodes for a key once this one has lost its place. */
  List<Peer> heirs(Key key);
}
