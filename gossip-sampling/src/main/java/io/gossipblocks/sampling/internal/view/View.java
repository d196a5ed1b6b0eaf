package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Peer;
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
 * <p>Ids, ages and sizes lie in primitive arrays, so that merging and sizing never follow a pointer
 * to a peer: in a large simulation each of those is a cache miss.
 */
final class View {
  /** Ages count ticks of this share of a cycle. */
  static final int TICKS_PER_CYCLE = 128;

  /** The greatest age that the wire can carry, which is above every expiry. */
  static final int MAX_AGE = 0x7fff;

  static final View EMPTY = new Builder(0, 0).build();

  private static final int SIZE_MASK = 0x3ff;
  private static final int LATER_LIFE = 0x400;
  private static final int AGE_SHIFT = 11;

  private final long stamp;
  private final long[] ids;
  // For each entry, its age at the stamp, whether its incarnation is above 0, and its wire size.
  private final int[] marks;
  private final Peer[] peers;
  private final @Nullable Story @Nullable [] stories;
  private final int wireBytes;
  private final boolean hasLaterLives;

  private View(Builder from) {
    int size = from.size;
    boolean exact = size == from.ids.length;
    this.stamp = from.now;
    this.ids = exact ? from.ids : Arrays.copyOf(from.ids, size);
    this.marks = exact ? from.marks : Arrays.copyOf(from.marks, size);
    this.peers = exact ? from.peers : Arrays.copyOf(from.peers, size);
    this.stories = from.stories;
    this.wireBytes = from.wireBytes;
    this.hasLaterLives = (from.allMarks & LATER_LIFE) != 0;
  }

  int size() {
    return ids.length;
  }

  boolean isEmpty() {
    return ids.length == 0;
  }

  long id(int i) {
    return ids[i];
  }

  Peer peer(int i) {
    return peers[i];
  }

  @Nullable Story story(int i) {
    return stories == null ? null : stories[i];
  }

  /** Returns an entry's age at a tick of the clock of the node that made this view. */
  int age(int i, long now) {
    return (int) Math.min(MAX_AGE, (marks[i] >>> AGE_SHIFT) + (now - stamp));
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

  boolean holds(long id) {
    return indexOf(ids, ids.length, id) >= 0;
  }

  boolean hasSameMembers(View other) {
    for (int i = 0; i < size(); i++) {
      int at = indexOf(other.ids, other.size(), ids[i]);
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
    int count = size();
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

  private static int indexOf(long[] ids, int size, long id) {
    for (int i = 0; i < size; i++) {
      if (ids[i] == id) {
        return i;
      }
    }
    return -1;
  }

  /** Collects the entries of one view, youngest first. */
  static final class Builder {
    private final long now;
    private final long[] ids;
    private final int[] marks;
    private final Peer[] peers;
    private @Nullable Story @Nullable [] stories;
    private int size;
    private int wireBytes;
    private int allMarks;

    // A Bloom filter of the ids in two words, which spares most of the searches for a twin.
    private long high;
    private long low;

    Builder(int capacity, long now) {
      this.now = now;
      this.ids = new long[capacity];
      this.marks = new int[capacity];
      this.peers = new Peer[capacity];
    }

    boolean isFull() {
      return size == ids.length;
    }

    boolean holds(long id) {
      long hash = hash(id);
      return (high >>> (hash >>> 58) & low >>> (hash >>> 52) & 1) != 0
          && indexOf(ids, size, id) >= 0;
    }

    Builder add(Peer peer, int age, @Nullable Story story) {
      int life = peer.incarnation() > 0 ? LATER_LIFE : 0;
      put(peer.id(), peer, age, life | SamplingFormat.sizeOfEntry(peer, story), story);
      return this;
    }

    void copy(View from, int i, int age) {
      put(from.ids[i], from.peers[i], age, from.marks[i] & (LATER_LIFE | SIZE_MASK), from.story(i));
    }

    View build() {
      return new View(this);
    }

    private void put(long id, Peer peer, int age, int mark, @Nullable Story story) {
      long hash = hash(id);
      high |= 1L << (hash >>> 58);
      low |= 1L << (hash >>> 52);
      if (story != null) {
        if (stories == null) {
          stories = new Story[ids.length];
        }
        stories[size] = story;
      }
      ids[size] = id;
      peers[size] = peer;
      marks[size++] = age << AGE_SHIFT | mark;
      wireBytes += mark & SIZE_MASK;
      allMarks |= mark;
    }

    private static long hash(long id) {
      return id * 0x9e3779b97f4a7c15L;
    }
  }
}
