package io.gossipblocks.examples.overlay;

import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Gives each node one of a fixed number of roles. A newcomer takes over from a dead node. */
public final class Seats {
  private final int count;
  private final List<SimNode> occupants = new ArrayList<>();
  private final List<Integer> seatOfNode = new ArrayList<>();

  public Seats(int count) {
    this.count = count;
  }

  /** Seats the next node, and returns its seat. The first nodes get their own numbers. */
  public int take(SimNode node) {
    int seat = occupants.size();
    if (seat < count) {
      occupants.add(node);
    } else {
      seat = seatOfNode.get(seatOfNode.size() - 1);
      do {
        seat = (seat + 1) % count;
      } while (occupants.get(seat).isAlive());
      occupants.set(seat, node);
    }
    seatOfNode.add(seat);
    return seat;
  }

  public int of(SimNode node) {
    return seatOfNode.get(node.index());
  }

  public Optional<SimNode> occupant(int seat) {
    return Optional.of(occupants.get(seat)).filter(SimNode::isAlive);
  }
}
