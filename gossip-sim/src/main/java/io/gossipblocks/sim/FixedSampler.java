package io.gossipblocks.sim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Hashing;
import java.util.AbstractList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.RandomAccess;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;

/**
 * Samples a fixed list of neighbours, in a new random order each round. The order is computed and
 * not stored, since in a complete graph each list is as long as the cluster is large.
 */
final class FixedSampler implements PeerSampler {
  private static final int FEISTEL_ROUNDS = 6;

  private final RandomGenerator random;
  private final int degree;
  private final IntFunction<Peer> neighbour;
  private long key;
  private int given;

  FixedSampler(ProtocolContext context, int degree, IntFunction<Peer> neighbour) {
    this.random = context.random();
    this.degree = degree;
    this.neighbour = neighbour;
    this.given = degree;
  }

  @Override
  public Optional<Peer> sample() {
    return degree == 0 ? Optional.empty() : Optional.of(neighbour.apply(next()));
  }

  @Override
  public List<Peer> sample(int count) {
    Checks.atLeast("count", count, 0);
    Set<Integer> chosen = new LinkedHashSet<>();
    while (chosen.size() < Math.min(count, degree)) {
      chosen.add(next());
    }
    return chosen.stream().map(neighbour::apply).toList();
  }

  @Override
  public List<Peer> view() {
    return new Neighbours();
  }

  @Override
  public Subscription onViewChange(Consumer<? super List<Peer>> listener) {
    return () -> {};
  }

  @Override
  public CompletableFuture<Void> ready() {
    return CompletableFuture.allOf();
  }

  private int next() {
    if (given == degree) {
      given = 0;
      key = random.nextLong();
    }
    int place = given++;
    do {
      place = shuffle(place);
    } while (place >= degree);
    return place;
  }

  /** Permutes the numbers below a power of four that is above the degree, by a Feistel network. */
  private int shuffle(int value) {
    int bits = Math.max(2, (33 - Integer.numberOfLeadingZeros(degree)) / 2);
    int mask = (1 << bits) - 1;
    int left = value >>> bits;
    int right = value & mask;
    for (long round = 0; round < FEISTEL_ROUNDS; round++) {
      int mixed = left ^ ((int) Hashing.mix(key + (round << 32) + right) & mask);
      left = right;
      right = mixed;
    }
    return left << bits | right;
  }

  private final class Neighbours extends AbstractList<Peer> implements RandomAccess {
    @Override
    public Peer get(int index) {
      return neighbour.apply(Objects.checkIndex(index, degree));
    }

    @Override
    public int size() {
      return degree;
    }
  }
}
