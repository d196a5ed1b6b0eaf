package io.gossipblocks.dht.internal.ring;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import java.util.ArrayList;
import java.util.List;

/**
 * The distinct nodes from a key on, each at its first position.
 *
 * @param previous the position before the owner's
 * @param nodes the owner first; never empty
 * @param all whether the ring has no other node
 */
public record Holders(long previous, List<VirtualNode> nodes, boolean all) {
  public Holders {
    nodes = List.copyOf(nodes);
  }

  public VirtualNode owner() {
    return nodes.get(0);
  }

  public VirtualNode last() {
    return nodes.get(nodes.size() - 1);
  }

  KeyRange range() {
    return new KeyRange(new Key(previous), new Key(owner().position()));
  }

  public boolean suffice(int count) {
    return all || nodes.size() >= count;
  }

  public Holders first(int count) {
    return nodes.size() <= count ? this : new Holders(previous, nodes.subList(0, count), false);
  }

  /** Appends the nodes that follow the last, as a lookup of its position has found them. */
  public Holders followedBy(Holders further) {
    List<VirtualNode> joined = new ArrayList<>(nodes);
    for (VirtualNode next : further.nodes) {
      if (joined.stream().noneMatch(known -> known.peer().id() == next.peer().id())) {
        joined.add(next);
      }
    }
    return new Holders(previous, joined, further.all);
  }

  public Lookup toLookup(Key key, int count, int hops) {
    return new Result(
        key, nodes.stream().limit(count).map(VirtualNode::peer).toList(), range(), hops);
  }

  private record Result(Key key, List<Peer> nodes, KeyRange range, int hops) implements Lookup {}
}
