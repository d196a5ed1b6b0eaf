package io.gossipblocks.dht;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.dht.internal.links.ChordFingers;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.routing.LongLinks;

/**
 * A DHT whose long links are fingers: the first node at or after each power of two from a node's
 * position. It keeps the fewest links, and takes the most hops. In a cold start the fingers come
 * from the nodes that T-Man meets while it sorts the ring.
 */
public final class Chord extends Dht<Chord> {
  private final boolean proximity;

  private Chord(DhtSettings settings, boolean proximity) {
    super(settings);
    this.proximity = proximity;
  }

  /** Returns the default settings over a sampler. */
  public static Chord over(PeerSampler peers) {
    return new Chord(new DhtSettings(peers, "chord"), false);
  }

  /**
   * Sets whether a finger is instead the quickest to answer of up to 16 nodes between its power of
   * two and the next. That pays where round trips differ widely. Off by default.
   */
  public Chord proximity(boolean proximity) {
    return new Chord(settings, proximity);
  }

  @Override
  Chord with(DhtSettings changed) {
    return new Chord(changed, proximity);
  }

  @Override
  LongLinks longLinks(LongLinks.Site site) {
    return new ChordFingers(site, proximity);
  }
}
