package io.gossipblocks.dht.internal.ring;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Hashing;

/** One of a node's positions on the ring. The first is its id, and the rest follow from that. */
public record VirtualNode(Peer peer, int index) {
  public static long position(long id, int index) {
    return index == 0 ? id : Hashing.mix(id + index * 0x9e3779b97f4a7c15L);
  }

  public long position() {
    return position(peer.id(), index);
  }

  /** Returns the node with as many positions as this one proves it to have. */
  public Member member() {
    return new Member(peer, index + 1);
  }
}
