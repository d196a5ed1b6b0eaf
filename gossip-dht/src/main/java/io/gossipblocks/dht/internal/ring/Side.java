package io.gossipblocks.dht.internal.ring;

import java.util.ArrayList;
import java.util.List;

/**
 * The nearest distinct nodes on one side of a position, nearest first.
 *
 * @param horizon how far the ring is known to hold no other node. A node beyond it only stands in
 *     for a dead one, until the neighbours have said who comes next.
 */
public record Side(
    long origin, boolean clockwise, int capacity, List<Member> members, long horizon) {
  Side(long origin, boolean clockwise, int capacity) {
    this(origin, clockwise, capacity, List.of(), 0);
  }

  long gapTo(Member member) {
    return member.gap(origin, clockwise);
  }

  /** Returns this very side unless the node is new to it, and near enough. */
  Side with(Member member) {
    long gap = gapTo(member);
    int at = members.size();
    while (at > 0 && Arcs.shorter(gap, gapTo(members.get(at - 1)))) {
      at--;
    }
    if (at == capacity || has(member.id())) {
      return this;
    }
    List<Member> nearest = new ArrayList<>(members);
    nearest.add(at, member);
    nearest = List.copyOf(nearest.subList(0, Math.min(capacity, nearest.size())));
    return new Side(origin, clockwise, capacity, nearest, Arcs.min(horizon, reach(nearest)));
  }

  boolean has(long id) {
    for (Member member : members) {
      if (member.id() == id) {
        return true;
      }
    }
    return false;
  }

  Side emptied() {
    return new Side(origin, clockwise, capacity, List.of(), horizon);
  }

  /** Trusts the side up to its furthest node, or not at all. */
  Side trusted(boolean trusted) {
    return new Side(origin, clockwise, capacity, members, trusted ? reach(members) : 0);
  }

  private long reach(List<Member> nearest) {
    return nearest.size() < capacity ? Arcs.ALL : gapTo(nearest.get(capacity - 1));
  }
}
