package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Peer;
import java.util.ArrayList;
import java.util.List;

/** Lives that are over. Their descriptors still circulate, and are refused until they expire. */
final class Departures {
  private static final int CAPACITY = 128;

  private record Bar(long id, long incarnation, long bornBefore, long since) {}

  private final List<Bar> bars = new ArrayList<>();

  /** Bars a life that has left or been superseded, and the node's earlier ones. */
  void ended(Peer peer, long now) {
    add(new Bar(peer.id(), peer.incarnation(), Long.MAX_VALUE, now));
  }

  /** Bars a peer that does not answer, but not a later sign of its life. */
  void silent(Peer peer, long now) {
    add(new Bar(peer.id(), peer.incarnation(), now, now));
  }

  /** Lifts the bars from before this tick, and returns whether any is left. */
  boolean keepSince(long tick) {
    bars.removeIf(bar -> bar.since() < tick);
    return !bars.isEmpty();
  }

  boolean bars(Peer peer, long born) {
    for (Bar bar : bars) {
      if (bar.id() == peer.id()
          && bar.incarnation() >= peer.incarnation()
          && born < bar.bornBefore()) {
        return true;
      }
    }
    return false;
  }

  /** Removes the barred from a view whose own clock reads {@code itsNow}. */
  View filter(View view, long itsNow, long now) {
    return view.without(i -> bars(view.peer(i), now - view.age(i, itsNow)));
  }

  private void add(Bar added) {
    bars.removeIf(
        bar ->
            bar.id() == added.id()
                && bar.incarnation() <= added.incarnation()
                && bar.bornBefore() <= added.bornBefore());
    if (bars.size() == CAPACITY) {
      bars.remove(0);
    }
    bars.add(added);
  }
}
