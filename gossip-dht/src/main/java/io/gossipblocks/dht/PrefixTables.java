package io.gossipblocks.dht;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.dht.internal.links.PrefixRoutingTable;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.routing.LongLinks;

/**
 * A DHT that routes as Pastry does: row r and column c of a node's table hold a node that shares r
 * hex digits with it and goes on with c, so each hop gets another digit of the key right. It takes
 * few hops and keeps the most links.
 */
public final class PrefixTables extends Dht<PrefixTables> {
  private final boolean proximity;

  private PrefixTables(DhtSettings settings, boolean proximity) {
    super(settings);
    this.proximity = proximity;
  }

  /** Returns the default settings over a sampler. */
  public static PrefixTables over(PeerSampler peers) {
    return new PrefixTables(new DhtSettings(peers, "prefix"), false);
  }

  /** Sets whether an entry is the quickest to answer of up to 16 that fit. Off by default. */
  public PrefixTables proximity(boolean proximity) {
    return new PrefixTables(settings, proximity);
  }

  @Override
  PrefixTables with(DhtSettings changed) {
    return new PrefixTables(changed, proximity);
  }

  @Override
  LongLinks longLinks(LongLinks.Site site) {
    return new PrefixRoutingTable(site, proximity);
  }
}
