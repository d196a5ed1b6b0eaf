package io.gossipblocks.api;

import java.util.List;

/**
 * Who holds a key, as its owner saw the ring when it answered. Immutable. Only the library
 * implements it.
 */
public interface Lookup {
  /** Returns the key that was looked up. */
  Key key();

  /** Returns the node that owns the key. */
  default Peer owner() {
    return nodes().get(0);
  }

  /**
   * Returns the owner and the distinct nodes that follow it on the ring: as many as were asked for,
   * and fewer only if the owner knows the whole ring to have fewer.
   */
  List<Peer> nodes();

  /** Returns the owner's arc around the key. Every key in it has the same {@link #nodes}. */
  KeyRange range();

  /** Returns how often the request was forwarded until the owner held it. */
  int hops();
}
