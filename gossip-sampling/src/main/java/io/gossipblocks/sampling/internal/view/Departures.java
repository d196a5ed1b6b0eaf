package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import java.time.Duration;

/** Lives that are over. Their descriptors still circulate, and are refused until they expire. */
final class Departures {
  private static final int CAPACITY = 1024;

  /** A life of a node, and the tick from which its descriptors are believed. */
  private record Floor(long incarnation, long from, boolean hasLeft) {}

  private final BoundedCache<Long, Floor> floors;

  Departures(int lifetimeTicks) {
    // The cache only subtracts times, so ticks serve as well as nanoseconds.
    this.floors = new BoundedCache<>(CAPACITY, Duration.ofNanos(lifetimeTicks));
  }

  /** Bars the lives of a node before this one. */
  void met(Peer peer, long now) {
    if (peer.incarnation() > 0) {
      raise(peer, new Floor(peer.incarnation(), Long.MIN_VALUE, false), now);
    }
  }

  /** Bars a peer that does not answer, but not a later sign of its life. */
  void silent(Peer peer, long now) {
    raise(peer, new Floor(peer.incarnation(), now, false), now);
  }

  /** Bars a peer that has left, but not a sampler that it installs later. */
  void left(Peer peer, long now) {
    raise(peer, new Floor(peer.incarnation(), now + View.TICKS_PER_CYCLE, true), now);
  }

  boolean isEmpty(long now) {
    return floors.size(now) == 0;
  }

  /**
   * An age leaves out the time in transit, so a leaver's last descriptors come to look younger than
   * its farewell. They spend less than half of their time in transit, so doubling the age exposes
   * them.
   */
  boolean bars(Peer peer, int age, long now) {
    Floor floor = floors.get(peer.id(), now);
    if (floor == null || peer.incarnation() != floor.incarnation()) {
      return floor != null && peer.incarnation() < floor.incarnation();
    }
    return now - (floor.hasLeft() ? 2L * age : age) < floor.from();
  }

  /** Removes the barred from a view whose own clock reads {@code itsNow}. */
  View filter(View view, long itsNow, long now) {
    return view.without(i -> bars(view.peer(i), view.age(i, itsNow), now));
  }

  private void raise(Peer peer, Floor floor, long now) {
    Floor old = floors.get(peer.id(), now);
    if (old == null
        || floor.incarnation() > old.incarnation()
        || (floor.incarnation() == old.incarnation() && floor.from() >= old.from())) {
      floors.put(peer.id(), floor, now);
    }
  }
}
