package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Peer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The nodes heard of but not met: the most similar of others' buddies, and in a fifth of the places
 * the latest of their random peers, whose taste is unknown.
 */
final class Candidates {
  /** A node to meet, and who passed it on. */
  record Candidate(Peer peer, double similarity, @Nullable Peer introducer) {}

  static final Comparator<Candidate> MOST_SIMILAR_FIRST =
      Comparator.comparingDouble(Candidate::similarity).reversed();

  private final int maxStrangers;
  private final int maxSimilar;
  private final List<Candidate> similar = new ArrayList<>();
  private final List<Candidate> strangers = new ArrayList<>();

  Candidates(int capacity) {
    this.maxStrangers = Math.max(1, capacity / 5);
    this.maxSimilar = capacity - maxStrangers;
  }

  /** Returns those of known taste, most similar first. */
  List<Candidate> similar() {
    return similar;
  }

  boolean isMeasured(long id) {
    return similar.stream().anyMatch(candidate -> candidate.peer.id() == id);
  }

  void addSimilar(Candidate candidate) {
    if (similar.size() == maxSimilar
        && candidate.similarity <= similar.get(maxSimilar - 1).similarity) {
      return;
    }
    remove(candidate.peer.id());
    similar.add(candidate);
    similar.sort(MOST_SIMILAR_FIRST);
    if (similar.size() > maxSimilar) {
      similar.remove(maxSimilar);
    }
  }

  void addStranger(Peer peer, Peer introducer) {
    if (!isMeasured(peer.id())) {
      remove(peer.id());
      strangers.add(new Candidate(peer, 0, introducer));
      if (strangers.size() > maxStrangers) {
        strangers.remove(0);
      }
    }
  }

  Optional<Candidate> anyStranger(RandomGenerator random) {
    return strangers.isEmpty()
        ? Optional.empty()
        : Optional.of(strangers.get(random.nextInt(strangers.size())));
  }

  void remove(long id) {
    similar.removeIf(candidate -> candidate.peer.id() == id);
    strangers.removeIf(candidate -> candidate.peer.id() == id);
  }
}
