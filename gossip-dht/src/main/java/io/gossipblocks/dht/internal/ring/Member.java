package io.gossipblocks.dht.internal.ring;

import io.gossipblocks.api.Peer;

/** A node of the ring. Whoever knows how many positions it has, knows them all. */
public record Member(Peer peer, int positions) {
  public long id() {
    return peer.id();
  }

  /** Returns the node's first position from a point on, in one direction. */
  public VirtualNode firstFrom(long point, boolean clockwise) {
    int first = 0;
    for (int i = 1; i < positions; i++) {
      if (Arcs.shorter(gap(point, clockwise, i), gap(point, clockwise, first))) {
        first = i;
      }
    }
    return new VirtualNode(peer, first);
  }

  /** Returns how far it is to {@link #firstFrom}. */
  long gap(long point, boolean clockwise) {
    long least = Arcs.ALL;
    for (int i = 0; i < positions; i++) {
      least = Arcs.min(least, gap(point, clockwise, i));
    }
    return least;
  }

  private long gap(long point, boolean clockwise, int index) {
    long position = VirtualNode.position(id(), index);
    return clockwise ? position - point : point - position;
  }
}
