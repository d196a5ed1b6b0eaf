package io.gossipblocks.dht.internal.links;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Retries;
import io.gossipblocks.dht.internal.message.Message.Echo;
import io.gossipblocks.dht.internal.ring.Arcs;
import io.gossipblocks.dht.internal.ring.Neighbourhood;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import io.gossipblocks.dht.internal.routing.Link;
import io.gossipblocks.dht.internal.routing.LongLinks;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One-way links, one into each slot that the short links do not cover: what {@link ChordFingers}
 * and {@link PrefixRoutingTable} share. With proximity, a link is the quickest to answer of those
 * tried. Candidates come from T-Man and from lookups into the slot.
 */
public abstract sealed class SlotLinks extends LongLinks permits ChordFingers, PrefixRoutingTable {
  private static final int PROXIMITY_TRIALS = 16;
  private static final int MAX_TRIED = 256;
  private static final int TRIED_CYCLES = 10;

  private final Site site;
  final long origin;
  private final Slots slots;
  final boolean proximity;
  private final @Nullable Link[] table;
  private final byte[] trials;
  private final boolean[] refreshed;
  private final BoundedCache<VirtualNode, Boolean> tried;
  private boolean filled;
  private int turn;
  private long longestJump = Arcs.ALL;

  SlotLinks(Site site, Slots slots, boolean proximity) {
    this.site = site;
    this.origin = site.self.position();
    this.slots = slots;
    this.proximity = proximity;
    this.table = new Link[slots.count];
    this.trials = new byte[slots.count];
    this.refreshed = new boolean[slots.count];
    this.tried =
        new BoundedCache<>(MAX_TRIED, site.context.timing().cycle().multipliedBy(TRIED_CYCLES));
  }

  @Override
  public long distance(long position, long key) {
    return slots.distance(position, key);
  }

  @Override
  public void maintain(Neighbourhood neighbourhood, long longestJump) {
    this.longestJump = longestJump;
    tried.expire(site.context.nanoTime());
    for (Link link : links) {
      int slot = slots.slotOf(origin, link.position);
      if (!isWanted(slot, neighbourhood)) {
        set(slot, null);
      }
    }
    if (!filled && !neighbourhood.isWholeRing()) {
      filled = true;
      for (int slot = 0; slot < slots.count; slot++) {
        if (isWanted(slot, neighbourhood) && (table[slot] == null || wantsFirst())) {
          refresh(slot);
        }
      }
    }
  }

  @Override
  public void probe() {
    Neighbourhood neighbourhood = site.neighbourhood();
    for (int i = 0; neighbourhood.settled() && i < slots.count; i++) {
      turn = (turn + 1) % slots.count;
      if (isWanted(turn, neighbourhood)) {
        refreshed[turn] = true;
        refresh(turn);
        return;
      }
    }
  }

  @Override
  public void remove(Peer peer) {
    for (Link link : links) {
      if (link.peer().equals(peer)) {
        int slot = slots.slotOf(origin, link.position);
        set(slot, null);
        trials[slot] = 0;
        refreshed[slot] = true;
        refresh(slot);
      }
    }
  }

  @Override
  public void met(Peer peer) {
    consider(new VirtualNode(peer, 0));
  }

  /** Returns whether a slot's link must be its first node, and not just any. */
  abstract boolean wantsFirst();

  private boolean isWanted(int slot, Neighbourhood neighbourhood) {
    long start = slots.start(origin, slot);
    long last = slots.width(slot) - 1;
    // The column of a prefix table's own digit is the next row's business.
    boolean holdsOrigin = !Arcs.shorter(last, origin - start);
    return !holdsOrigin && !Arcs.shorter(longestJump, last) && !neighbourhood.covers(start, last);
  }

  private void refresh(int slot) {
    Link link = table[slot];
    long start = slots.start(origin, slot);
    if (link == null || wantsFirst()) {
      // A finger that is still right owns the slot's start, so asking it first takes one hop.
      find(start, link == null ? null : link.peer());
      return;
    }
    site.suspects.check(link.peer(), Echo::new);
    if (proximity && trials[slot] < PROXIMITY_TRIALS) {
      trials[slot]++;
      find(start + (site.context.random().nextLong() & (slots.width(slot) - 1)), null);
    }
  }

  private void find(long key, @Nullable Peer via) {
    site.lookups.findOwner(key, via, this::consider);
  }

  /** Takes a candidate only once it has answered, which also measures the round trip. */
  private void consider(VirtualNode candidate) {
    int slot = slots.slotOf(origin, candidate.position());
    if (slot < 0 || candidate.peer().id() == site.self.peer().id()) {
      return;
    }
    Link link = new Link(candidate);
    Link present = table[slot];
    boolean promising =
        proximity ? present == null || trials[slot] < PROXIMITY_TRIALS : isBetter(link, present);
    long sentAt = site.context.nanoTime();
    if (!promising || tried.contains(candidate, sentAt)) {
      return;
    }
    tried.put(candidate, true, sentAt);
    trials[slot] = (byte) Math.min(PROXIMITY_TRIALS, trials[slot] + 1);
    Runnable onAnswer =
        () -> {
          link.roundTrip = site.context.nanoTime() - sentAt;
          if (isBetter(link, table[slot])) {
            set(slot, link);
            site.countNewLink(!refreshed[slot]);
          }
        };
    site.calls.ask(
        candidate.peer(),
        Retries.every(site.suspects.patience(), 1),
        Echo::new,
        onAnswer,
        () -> {});
  }

  private boolean isBetter(Link link, @Nullable Link present) {
    if (present == null) {
      return true;
    }
    if (proximity) {
      return link.roundTrip < present.roundTrip && !link.contact.equals(present.contact);
    }
    return wantsFirst() && Arcs.shorter(link.position - origin, present.position - origin);
  }

  private void set(int slot, @Nullable Link link) {
    if (table[slot] != null && link != null && refreshed[slot]) {
      site.context.counter("dht.links-dropped").increment();
    }
    table[slot] = link;
    links = Arrays.stream(table).filter(Objects::nonNull).toList();
  }
}
