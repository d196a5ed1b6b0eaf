package io.gossipblocks.dht.internal.links;

/**
 * Chord's finger table. Finger i is the first node at least 2^i after this position, and routes run
 * clockwise, so each hop at least halves the way that is left: about ½·log₂ n hops in the mean.
 *
 * <p>A finger is taken only once it has answered, and one finger a cycle is looked up again. A
 * stale finger costs hops and never a wrong owner, since {@code Stabilisation} alone decides who
 * owns a key.
 *
 * <p>Source: Stoica, Morris, Karger, Kaashoek and Balakrishnan, "Chord: A scalable peer-to-peer
 * lookup service for Internet applications" (2001), where the refresh is called fix_fingers.
 */
public final class ChordFingers extends SlotLinks {
  public ChordFingers(Site site, boolean proximity) {
    super(site, Slots.FINGERS, proximity);
  }

  @Override
  boolean wantsFirst() {
    return !proximity;
  }
}
