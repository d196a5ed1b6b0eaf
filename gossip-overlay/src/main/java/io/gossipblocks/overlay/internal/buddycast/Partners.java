package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Peer;
import io.gossipblocks.overlay.internal.buddycast.Candidates.Candidate;
import io.gossipblocks.overlay.internal.buddycast.Contacts.Contact;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Chooses whom to meet in a round: with probability α a similar node, otherwise a random one. */
record Partners(
    BuddyCastSettings settings,
    RandomGenerator random,
    Contacts contacts,
    Candidates candidates,
    BlockLists blockLists) {
  /** The choice is spread over this many of the most similar, or all would ask the same node. */
  private static final int SPREAD = 5;

  private static final int SAMPLES = 4;

  private static final int ROUNDS_PER_VISIT = 4;

  Optional<Candidate> choose(long round) {
    return buddyInTurn(round).or(this::byChance);
  }

  /** A lesser buddy is never among the most similar to ask, so nothing else finds it dead. */
  private Optional<Candidate> buddyInTurn(long round) {
    List<Contact> buddies = contacts.buddies();
    if (round % ROUNDS_PER_VISIT != 0 || buddies.isEmpty()) {
      return Optional.empty();
    }
    Contact buddy = buddies.get((int) (round / ROUNDS_PER_VISIT % buddies.size()));
    return blockLists.mayAsk(buddy.peer()) ? Optional.of(known(buddy)) : Optional.empty();
  }

  private Optional<Candidate> byChance() {
    return random.nextDouble() < settings.exploitation
        ? similar().or(this::stranger)
        : stranger().or(this::similar);
  }

  private Optional<Candidate> similar() {
    Stream<Candidate> buddies = contacts.buddies().stream().map(Partners::known);
    return anyOf(
        Stream.concat(candidates.similar().stream(), buddies)
            .filter(candidate -> blockLists.mayAsk(candidate.peer()))
            .sorted(Candidates.MOST_SIMILAR_FIRST)
            .limit(SPREAD));
  }

  /** Half the strangers come from the sampler, which reaches nodes that no partner knows. */
  private Optional<Candidate> stranger() {
    Optional<Candidate> stranger =
        random.nextBoolean()
            ? candidates.anyStranger(random).or(this::sampled)
            : sampled().or(() -> candidates.anyStranger(random));
    return stranger.or(
        () ->
            anyOf(
                contacts.random().stream()
                    .filter(it -> blockLists.mayAsk(it.peer()))
                    .map(Partners::known)));
  }

  private Optional<Candidate> sampled() {
    for (Peer peer : settings.sample(SAMPLES)) {
      if (blockLists.mayAsk(peer)) {
        return Optional.of(new Candidate(peer, 0, null));
      }
    }
    return Optional.empty();
  }

  private Optional<Candidate> anyOf(Stream<Candidate> choice) {
    List<Candidate> list = choice.toList();
    return list.isEmpty() ? Optional.empty() : Optional.of(list.get(random.nextInt(list.size())));
  }

  private static Candidate known(Contact contact) {
    return new Candidate(contact.peer(), contact.similarity(), null);
  }
}
