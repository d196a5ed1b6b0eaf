package io.gossipblocks.dht.internal.routing;

import io.gossipblocks.api.Peer;
import io.gossipblocks.dht.internal.ring.Positions;
import io.gossipblocks.dht.internal.ring.VirtualNode;

/** A long link. Any thread may read its far end. */
public final class Link {
  public final VirtualNode contact;
  public final long position;

  /** The far end's own links, where the table looks ahead. */
  public Positions onward = Positions.NONE;

  /** The measured round trip in nanoseconds, where the table prefers near nodes. */
  public long roundTrip;

  public Link(VirtualNode contact) {
    this.contact = contact;
    this.position = contact.position();
  }

  public Peer peer() {
    return contact.peer();
  }
}
