package io.gossipblocks.dht.internal.ring;

import io.gossipblocks.api.KeyRange;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a node knows of the ring: the neighbourhood of each of its positions. Immutable, so that any
 * thread may read it.
 *
 * @param members the distinct nodes of all the neighbourhoods
 */
public record Ring(Member self, List<Neighbourhood> neighbourhoods, List<Member> members) {
  public static Ring unknown(Member self, int perSide) {
    return of(
        self,
        IntStream.range(0, self.positions())
            .mapToObj(i -> new Neighbourhood(VirtualNode.position(self.id(), i), perSide)));
  }

  private static Ring of(Member self, Stream<Neighbourhood> stream) {
    List<Neighbourhood> neighbourhoods = stream.toList();
    Set<Member> members = new LinkedHashSet<>();
    neighbourhoods.forEach(each -> members.addAll(each.members()));
    return new Ring(self, neighbourhoods, List.copyOf(members));
  }

  public Neighbourhood at(int index) {
    return neighbourhoods.get(index);
  }

  public @Nullable Member member(long id) {
    for (Member member : members) {
      if (member.id() == id) {
        return member;
      }
    }
    return null;
  }

  /** Takes in a node wherever it is near enough, in place of what was known of its id. */
  public Ring with(Member member) {
    Ring others = member(member.id()) == null ? this : without(member.id());
    return of(self, others.neighbourhoods.stream().map(each -> each.with(List.of(member))));
  }

  public Ring without(long id) {
    List<Member> rest = members.stream().filter(member -> member.id() != id).toList();
    return of(
        self, neighbourhoods.stream().map(each -> each.has(id) ? each.emptied().with(rest) : each));
  }

  public Ring settledAt(int index) {
    List<Neighbourhood> changed = new ArrayList<>(neighbourhoods);
    changed.set(index, at(index).trusted(true));
    return new Ring(self, List.copyOf(changed), members);
  }

  /** Keeps the links, but trusts nothing that they imply. */
  public Ring doubted() {
    return of(self, neighbourhoods.stream().map(each -> each.trusted(false)));
  }

  public boolean isSettled() {
    for (Neighbourhood each : neighbourhoods) {
      if (!each.settled()) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the longest arc that long links must span. The short links' further positions lie all
   * over the ring, so with virtual nodes the first hop comes about this near to any key.
   */
  public long longestJump() {
    long scattered = members.stream().mapToLong(member -> member.positions() - 1).sum();
    return Long.MAX_VALUE / Math.max(1, scattered / 4);
  }

  /** Returns who holds a key, as far as the positions on either side of it can tell. */
  public @Nullable Holders holders(long key) {
    int next = self.firstFrom(key, true).index();
    int previous = self.firstFrom(key - 1, false).index();
    Holders ahead = at(next).holders(self, key);
    Holders behind = previous == next ? null : at(previous).holders(self, key);
    if (ahead == null || behind == null) {
      return ahead == null ? behind : ahead;
    }
    return behind.nodes().size() > ahead.nodes().size() ? behind : ahead;
  }

  /** Returns whether no known node comes between a key and this node, trusted or not. */
  public boolean mayOwn(long key) {
    VirtualNode next = self.firstFrom(key, true);
    Side before = at(next.index()).before();
    return before.members().isEmpty()
        || Arcs.shorter(next.position() - key, before.gapTo(before.members().get(0)));
  }

  /** Returns the arc of each position, unless one of them is in doubt. */
  public @Nullable List<KeyRange> ranges() {
    List<KeyRange> ranges = new ArrayList<>();
    for (Neighbourhood each : neighbourhoods) {
      Holders holders = each.holders(self, each.position());
      if (holders == null) {
        return null;
      }
      ranges.add(holders.range());
    }
    return List.copyOf(ranges);
  }
}
