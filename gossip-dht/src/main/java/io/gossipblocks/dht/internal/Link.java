package io.gossipblocks.dht.internal;

import io.gossipblocks.api.Peer;

/** A long link. Any thread may read its far end. */
final class Link {
  final Contact contact;
  final long position;

  /** The far end's own links, where the table looks ahead. */
  Positions onward = Positions.NONE;

  /** The measured round trip in nanoseconds, where the table prefers near nodes. */
  long roundTrip;

  Link(Contact contact) {
    this.contact = contact;
    this.position = contact.position();
  }

  Peer peer() {
    return contact.peer();
  }
}
