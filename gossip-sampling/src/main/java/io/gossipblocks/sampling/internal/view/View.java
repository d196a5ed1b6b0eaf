package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Descriptors of distinct peers, youngest first. Immutable, so one object serves as the node's
 * state, as the snapshot that other threads read, and as the body of a message.
 *
 * <p>All that merging and sizing need of an entry is packed into one word, so that they never
 * follow a pointer to a peer: in a large simulation each of those is a cache miss. The word has
 * room only for a 38-bit hash of the id, its print. Two nodes with one print merely take turns in a
 * view.
 */
final class View implements Prefetchable {
  /** Ages count ticks of this share of a cycle. */
  static final int TICKS_PER_CYCLE = 128;

  /** The greatest age that the wire can carry, which is above every expiry. */
  static final int MAX_AGE = 0x7fff;

  static final View EMPTY = new Builder(0, 0).build();

  private static final int SIZE_MASK = 0x3ff;
  private static final int LATER_LIFE = 0x400;
  private static final int AGE_SHIFT = 11;
  private static final int PRINT_SHIFT = 26;

  private final long stamp;

  // From the top bit: print, age at the stamp, whether the incarnation is above 0, wire size.
  private final long[] words;
  private final Peer[] peers;
  private final @Nullable Story @Nullable [] stories;
  private final int wireBytes;
  private final boolean hasLaterLives;

  // Both follow from the words, but reading them here spares a cache miss.
  private final int size;
  private final int greatestAge;

  private View(Builder from) {
    this.size = from.size;
    this.stamp = from.now;
    this.words = from.isFull() ? from.words : Arrays.copyOf(from.words, size);
    this.peers = from.isFull() ? from.peers : Arrays.copyOf(from.peers, size);
    this.stories = from.stories;
    this.wireBytes = from.wireBytes;
    this.greatestAge = size == 0 ? 0 : age(size - 1, stamp);
    this.hasLaterLives = (from.allMarks & LATER_LIFE) != 0;
  }

  static long printOf(long id) {
    return Hashing.mix(id) >>> PRINT_SHIFT;
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    ahead.fetchAll(words);
    ahead.fetchAll(peers);
  }

  int size() {
    return size;
  }

  boolean isEmpty() {
    return size == 0;
  }

  long print(int i) {
    return words[i] >>> PRINT_SHIFT;
  }

  long id(int i) {
    return peers[i].id();
  }

  Peer peer(int i) {
    return peers[i];
  }

  @Nullable Story story(int i) {
    return stories == null ? null : stories[i];
  }

  /** Returns an entry's age at a tick of the clock of the node that made this view. */
  int age(int i, long now) {
    return (int) Math.min(MAX_AGE, (words[i] >>> AGE_SHIFT & MAX_AGE) + (now - stamp));
  }

  int wireBytes() {
    return wireBytes;
  }

  boolean hasLaterLives() {
    return hasLaterLives;
  }

  List<Peer> peers() {
    return Collections.unmodifiableList(Arrays.asList(peers));
  }

  boolean holds(long print) {
    return indexOf(words, size, print) >= 0;
  }

  @Nullable Peer find(long print) {
    int at = indexOf(words, size, print);
    return at < 0 ? null : peers[at];
  }

  boolean hasSameMembers(View other) {
    for (int i = 0; i < size(); i++) {
      int at = indexOf(other.words, other.size, print(i));
      if (at < 0 || !peers[i].equals(other.peers[at])) {
        return false;
      }
    }
    return size() == other.size();
  }

  View youngest(int count) {
    return count >= size() ? this : filter(count, i -> i < count);
  }

  View noOlderThan(int maxAge, long now) {
    if (greatestAge + (now - stamp) <= maxAge) {
      return this;
    }
    int count = size;
    while (count > 0 && age(count - 1, now) > maxAge) {
      count--;
    }
    return youngest(count);
  }

  /** Returns this very view if no entry is unwanted. */
  View without(IntPredicate unwanted) {
    int count = count(unwanted);
    return count == 0 ? this : filter(size() - count, unwanted.negate());
  }

  /** Drops up to {@code count} of the candidates, each set of them as likely as any other. */
  View withoutRandom(int count, IntPredicate candidate, RandomGenerator random) {
    if (count <= 0) {
      return this;
    }
    int candidates = count(candidate);
    int due = Math.min(count, candidates);
    Builder kept = new Builder(size() - due, stamp);
    for (int i = 0; i < size(); i++) {
      if (due > 0 && candidate.test(i) && random.nextInt(candidates--) < due) {
        due--;
      } else {
        kept.copy(this, i, age(i, stamp));
      }
    }
    return kept.build();
  }

  private int count(IntPredicate test) {
    int count = 0;
    for (int i = 0; i < size(); i++) {
      count += test.test(i) ? 1 : 0;
    }
    return count;
  }

  private View filter(int count, IntPredicate wanted) {
    Builder kept = new Builder(count, stamp);
    for (int i = 0; !kept.isFull(); i++) {
      if (wanted.test(i)) {
        kept.copy(this, i, age(i, stamp));
      }
    }
    return kept.build();
  }

  private static int indexOf(long[] words, int size, long print) {
    for (int i = 0; i < size; i++) {
      if (words[i] >>> PRINT_SHIFT == print) {
        return i;
      }
    }
    return -1;
  }

  /** Collects the entries of one view, youngest first. */
  static final class Builder {
    private final long now;
    private final long[] words;
    private final Peer[] peers;
    private @Nullable Story @Nullable [] stories;
    private int size;
    private int wireBytes;
    private int allMarks;

    // A Bloom filter of the prints in two words, which spares most of the searches for a twin.
    private long high;
    private long low;

    Builder(int capacity, long now) {
      this.now = now;
      this.words = new long[capacity];
      this.peers = new Peer[capacity];
    }

    boolean isFull() {
      return size == words.length;
    }

    boolean holds(long print) {
      return (high >>> (print >>> 6) & low >>> print & 1) != 0 && indexOf(words, size, print) >= 0;
    }

    Builder add(Peer peer, int age, @Nullable Story story) {
      int life = peer.incarnation() > 0 ? LATER_LIFE : 0;
      put(printOf(peer.id()), peer, age, life | SamplingFormat.sizeOfEntry(peer, story), story);
      return this;
    }

    void copy(View from, int i, int age) {
      int mark = (int) from.words[i] & (LATER_LIFE | SIZE_MASK);
      put(from.print(i), from.peers[i], age, mark, from.story(i));
    }

    View build() {
      return new View(this);
    }

    private void put(long print, Peer peer, int age, int mark, @Nullable Story story) {
      high |= 1L << (print >>> 6);
      low |= 1L << print;
      if (story != null) {
        if (stories == null) {
          stories = new Story[words.length];
        }
        stories[size] = story;
      }
      peers[size] = peer;
      words[size++] = print << PRINT_SHIFT | (long) age << AGE_SHIFT | mark;
      wireBytes += mark & SIZE_MASK;
      allMarks |= mark;
    }
  }
}
