package io.gossipblocks.dht.internal.links;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.dht.internal.message.Message.Echo;
import io.gossipblocks.dht.internal.ring.Arcs;
import io.gossipblocks.dht.internal.ring.Contact;
import io.gossipblocks.dht.internal.ring.Neighbourhood;
import io.gossipblocks.dht.internal.routing.Link;
import io.gossipblocks.dht.internal.routing.LongLinks;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One-way links, one into each slot that the short links do not cover: Chord's fingers, or a prefix
 * table. A finger is its slot's first node and a prefix entry is any; with proximity, either is the
 * quickest to answer of those tried. Candidates come from T-Man and from lookups into the slot.
 */
public final class SlotLinks extends LongLinks {
  private static final int PROXIMITY_TRIALS = 16;
  private static final int MAX_TRIED = 256;
  private static final int TRIED_CYCLES = 10;

  private final Site site;
  private final long origin;
  private final Slots slots;
  private final boolean proximity;
  private final @Nullable Link[] table;
  private final byte[] trials;
  private final boolean[] refreshed;
  private final BoundedCache<Contact, Boolean> tried;
  private boolean filled;
  private int turn;
  private long longestJump = Arcs.ALL;

  public SlotLinks(Site site, Slots slots, boolean proximity) {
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
    consider(new Contact(peer, 0));
  }

  /** A partner can use the rows down to the one in which the two ids part. */
  @Override
  public List<Peer> usefulTo(Peer partner) {
    if (slots != Slots.PREFIXES) {
      return List.of();
    }
    int row = slots.slotOf(origin, partner.id()) / 16;
    return links.stream()
        .filter(link -> link.contact.index() == 0)
        .filter(link -> slots.slotOf(origin, link.position) / 16 <= row)
        .map(Link::peer)
        .toList();
  }

  private boolean wantsFirst() {
    return slots == Slots.FINGERS && !proximity;
  }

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
  private void consider(Contact candidate) {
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
    site.calls.ask(candidate.peer(), site.suspects.patience(), 1, Echo::new, onAnswer, () -> {});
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
