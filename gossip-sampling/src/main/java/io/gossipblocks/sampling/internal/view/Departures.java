package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import java.time.Duration;
import java.util.Comparator;

/** Lives that are over. Their descriptors still circulate, and are refused until they expire. */
final class Departures {
  private static final int CAPACITY = 1024;
  private static final Comparator<Floor> ORDER =
      Comparator.comparingLong(Floor::incarnation).thenComparingLong(Floor::born);

  /** The earliest descriptor of a node that is still believed. */
  private record Floor(long incarnation, long born) {}

  private final BoundedCache<Long, Floor> floors;

  Departures(int lifetimeTicks) {
    // The cache only subtracts times, so ticks serve as well as nanoseconds.
    this.floors = new BoundedCache<>(CAPACITY, Duration.ofNanos(lifetimeTicks));
  }

  /** Bars the lives of a node before this one. */
  void met(Peer peer, long now) {
    if (peer.incarnation() > 0) {
      raise(peer, Long.MIN_VALUE, now);
    }
  }

  /** Bars a peer that does not answer, but not a later sign of its life. */
  void silent(Peer peer, long now) {
    raise(peer, now, now);
  }

  /** Bars a peer that has left. */
  void left(Peer peer, long now) {
    raise(peer, Long.MAX_VALUE, now);
  }

  boolean isEmpty(long now) {
    return floors.size(now) == 0;
  }

  boolean bars(Peer peer, int age, long now) {
    Floor floor = floors.get(peer.id(), now);
    return floor != null && ORDER.compare(new Floor(peer.incarnation(), now - age), floor) < 0;
  }

  /** Removes the barred from a view whose own clock reads {@code itsNow}. */
  View filter(View view, long itsNow, long now) {
    return view.without(i -> bars(view.peer(i), view.age(i, itsNow), now));
  }

  private void raise(Peer peer, long born, long now) {
    Floor old = floors.get(peer.id(), now);
    Floor floor = new Floor(peer.incarnation(), born);
    if (old == null || ORDER.compare(floor, old) >= 0) {
      floors.put(peer.id(), floor, now);
    }
  }
}
