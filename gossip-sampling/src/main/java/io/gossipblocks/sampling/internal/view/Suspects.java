package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Peer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Partners that did not answer. A few probes tell the dead from the victims of a lossy network. */
final class Suspects {
  private static final int CAPACITY = 4;
  private static final int PROBES = 4;

  private record Suspect(Peer peer, int probes) {}

  private final List<Suspect> suspects = new ArrayList<>(CAPACITY);

  /** Returns whether the peer is a suspect now, which it is not if there are too many. */
  boolean add(Peer peer) {
    return holds(peer.id()) || (suspects.size() < CAPACITY && suspects.add(new Suspect(peer, 0)));
  }

  boolean holds(long id) {
    return suspects.stream().anyMatch(suspect -> suspect.peer().id() == id);
  }

  void clear(Peer peer) {
    suspects.removeIf(suspect -> suspect.peer().id() == peer.id());
  }

  /** Probes each suspect or gives it up, and returns whether any is left. */
  boolean onCycle(Consumer<Peer> probe, Consumer<Peer> giveUp) {
    for (Suspect suspect : suspects) {
      (suspect.probes() < PROBES ? probe : giveUp).accept(suspect.peer());
    }
    suspects.removeIf(suspect -> suspect.probes() == PROBES);
    suspects.replaceAll(suspect -> new Suspect(suspect.peer(), suspect.probes() + 1));
    return !suspects.isEmpty();
  }
}
