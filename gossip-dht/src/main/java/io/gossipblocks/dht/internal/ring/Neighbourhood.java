package io.gossipblocks.dht.internal.ring;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The short links of one position.
 *
 * @param settled whether every link has been asked for nearer nodes since the last change
 */
public record Neighbourhood(Side before, Side after, boolean settled) {
  public Neighbourhood(long position, int perSide) {
    this(new Side(position, false, perSide), new Side(position, true, perSide), false);
  }

  long position() {
    return after.origin();
  }

  /** Returns the distinct nodes of both sides. */
  public List<Member> members() {
    List<Member> members = new ArrayList<>(2 * after.capacity() + 1);
    members.addAll(after.members());
    for (Member member : before.members()) {
      if (!after.has(member.id())) {
        members.add(member);
      }
    }
    return members;
  }

  public boolean has(long id) {
    return before.has(id) || after.has(id);
  }

  /** Returns this very neighbourhood unless one of the nodes is near enough to enter it. */
  @SuppressWarnings("ReferenceEquality") // An unchanged side is the same object.
  public Neighbourhood with(List<Member> members) {
    Side newBefore = before;
    Side newAfter = after;
    for (Member member : members) {
      newBefore = newBefore.with(member);
      newAfter = newAfter.with(member);
    }
    return newBefore == before && newAfter == after
        ? this
        : new Neighbourhood(newBefore, newAfter, false);
  }

  /** Drops every link, but remembers how far the ring was known. */
  Neighbourhood emptied() {
    return new Neighbourhood(before.emptied(), after.emptied(), false);
  }

  public Neighbourhood trusted(boolean trusted) {
    return new Neighbourhood(before.trusted(trusted), after.trusted(trusted), trusted);
  }

  /** Returns whether the two horizons meet, so that every node of the ring is a short link. */
  public boolean isWholeRing() {
    return Arcs.shorter(length(), after.horizon());
  }

  /** Returns whether every position from {@code first} to {@code first + arc} is known. */
  public boolean covers(long first, long arc) {
    long offset = first - start();
    return isWholeRing()
        || (!Arcs.shorter(length(), offset) && !Arcs.shorter(length() - offset, arc));
  }

  /** Returns who holds a key, if both its owner and the position before it are known. */
  @Nullable Holders holders(Member self, long key) {
    if (!covers(key - 1, 1)) {
      return null;
    }
    List<Member> members = members();
    members.add(self);
    List<VirtualNode> nodes = new ArrayList<>(members.size());
    long behind = Arcs.ALL;
    for (Member member : members) {
      VirtualNode next = member.firstFrom(key, true);
      if (covers(key, next.position() - key)) {
        nodes.add(next);
      }
      behind = Arcs.min(behind, member.gap(key - 1, false));
    }
    long previous = key - 1 - behind;
    if (nodes.isEmpty() || !covers(previous, behind)) {
      return null;
    }
    nodes.sort((a, b) -> Long.compareUnsigned(a.position() - key, b.position() - key));
    return new Holders(previous, nodes, settled && isWholeRing());
  }

  private long start() {
    return position() - before.horizon();
  }

  private long length() {
    return before.horizon() + after.horizon();
  }
}
