package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Peer;
import java.util.List;

/** What T-Man's nodes tell each other. */
sealed interface Message<P> {
  /** How much an offer wants back. The order is the wire's. */
  enum Wish {
    /** No answer: the offer is one itself. */
    NOTHING,
    /** A sign of life. */
    SIGN,
    /** A few entries. */
    FEW,
    /** A full message. */
    ALL
  }

  /** A descriptor, and how many cycles ago it last came from its owner. */
  record Sighting<P>(Descriptor<P> descriptor, int age) {}

  /** The sender's own descriptor, those that rank best for the receiver, and any extra peers. */
  record Offer<P>(Wish wish, Descriptor<P> sender, List<Sighting<P>> entries, List<Peer> extras)
      implements Message<P> {}

  /** Says that a node has stayed silent or, if it is the sender, that it leaves. */
  record Gone<P>(long id) implements Message<P> {}

  /** Asks whether the start signal has been given. An offer says yes, and silence no. */
  record Waiting<P>() implements Message<P> {}
}
