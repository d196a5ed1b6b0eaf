package io.gossipblocks.dht.internal.links;

import io.gossipblocks.api.Peer;
import java.util.List;

/**
 * Pastry's routing table. Row r and column c hold a node that shares r hex digits with this
 * position and goes on with c, so each hop gets another digit of the key right: about log₁₆ n hops.
 *
 * <p>Any node of a slot will do, so an entry is kept for as long as it answers.
 *
 * <p>Source: Rowstron and Druschel, "Pastry: Scalable, decentralized object location and routing
 * for large-scale peer-to-peer systems" (2001).
 */
public final class PrefixRoutingTable extends SlotLinks {
  public PrefixRoutingTable(Site site, boolean proximity) {
    super(site, Slots.PREFIXES, proximity);
  }

  /** A partner can use the rows down to the one in which the two ids part. */
  @Override
  public List<Peer> usefulTo(Peer partner) {
    int row = rowOf(partner.id());
    return links.stream()
        .filter(link -> link.contact.index() == 0 && rowOf(link.position) <= row)
        .map(link -> link.peer())
        .toList();
  }

  @Override
  boolean wantsFirst() {
    return false;
  }

  private int rowOf(long position) {
    return Slots.PREFIXES.slotOf(origin, position) / 16;
  }
}
