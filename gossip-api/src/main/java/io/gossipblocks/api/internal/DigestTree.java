package io.gossipblocks.api.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Entries in the order of their positions, with the {@link Tally} of any span in logarithmic time,
 * as a {@link RangeDescent} needs. It is an immutable trie over the positions' bits: a change
 * copies one path, so each version is a snapshot that any thread may read.
 *
 * @param <T> the type of the entries, whose positions should be hashes
 */
public final class DigestTree<T extends DigestTree.Entry> {
  private static final int DIGIT_BITS = 4;
  private static final int FAN_OUT = 1 << DIGIT_BITS;
  private static final int LEAF_SIZE = 48;
  private static final DigestTree<?> EMPTY = new DigestTree<>(new Entry[0], false, 0, 0);

  /** What a tree holds. Both numbers are fixed, and quick to read. */
  public interface Entry {
    /** Returns where it lies. Several entries may share a position. */
    long position();

    /** Returns a hash of all that two nodes must agree on. */
    long fingerprint();
  }

  /** A branch's children, or a leaf's entries in order. */
  private final Object[] slots;

  private final boolean isBranch;
  private final int count;
  private final long digest;

  private DigestTree(Object[] slots, boolean isBranch, int count, long digest) {
    this.slots = slots;
    this.isBranch = isBranch;
    this.count = count;
    this.digest = digest;
  }

  @SuppressWarnings("unchecked") // It holds nothing.
  public static <T extends Entry> DigestTree<T> empty() {
    return (DigestTree<T>) EMPTY;
  }

  public int size() {
    return count;
  }

  /** Returns the sum of all fingerprints. */
  public long digest() {
    return digest;
  }

  /** Returns the first entry at a position that passes a test. */
  public @Nullable T find(long position, Predicate<? super T> test) {
    DigestTree<T> tree = this;
    for (int bits = Long.SIZE; tree.isBranch; bits -= DIGIT_BITS) {
      tree = tree.child(digit(position, bits));
    }
    for (int at = tree.firstFrom(position);
        at < tree.count && tree.entry(at).position() == position;
        at++) {
      if (test.test(tree.entry(at))) {
        return tree.entry(at);
      }
    }
    return null;
  }

  /** Returns the entry that has so many before it. */
  public T get(int rank) {
    int left = Objects.checkIndex(rank, count);
    DigestTree<T> tree = this;
    while (tree.isBranch) {
      int digit = 0;
      while (left >= tree.child(digit).count) {
        left -= tree.child(digit++).count;
      }
      tree = tree.child(digit);
    }
    return tree.entry(left);
  }

  /** Returns a tree with an entry, in the place of an {@code old} one at the same position. */
  public DigestTree<T> put(@Nullable T old, T entry) {
    return change(entry.position(), old, entry, Long.SIZE);
  }

  /** Returns a tree without one of this tree's entries. */
  public DigestTree<T> remove(T old) {
    return change(old.position(), old, null, Long.SIZE);
  }

  public Tally tally(Span span) {
    long[] countAndDigest = new long[2];
    tally(span, Long.MIN_VALUE, Long.SIZE, countAndDigest);
    return new Tally((int) countAndDigest[0], countAndDigest[1]);
  }

  /** Visits a span's entries in order while the visitor returns true, and says if it always did. */
  public boolean visit(Span span, Predicate<? super T> visitor) {
    return visit(span, Long.MIN_VALUE, Long.SIZE, visitor);
  }

  /** Returns the first entries in a span, in order. */
  public List<T> list(Span span, int limit) {
    List<T> found = new ArrayList<>();
    visit(span, entry -> found.size() < limit && found.add(entry));
    return found;
  }

  private DigestTree<T> change(long position, @Nullable T old, @Nullable T entry, int bits) {
    int newCount = count - (old == null ? 0 : 1) + (entry == null ? 0 : 1);
    long newDigest =
        digest - (old == null ? 0 : old.fingerprint()) + (entry == null ? 0 : entry.fingerprint());
    if (newCount == 0) {
      return empty();
    }
    if (!isBranch) {
      DigestTree<T> leaf =
          new DigestTree<>(changedLeaf(position, old, entry, newCount), false, newCount, newDigest);
      return newCount > LEAF_SIZE && bits > 0 ? leaf.split(bits) : leaf;
    }
    Object[] children = slots.clone();
    int digit = digit(position, bits);
    children[digit] = child(digit).change(position, old, entry, bits - DIGIT_BITS);
    DigestTree<T> branch = new DigestTree<>(children, true, newCount, newDigest);
    return newCount >= LEAF_SIZE / 2
        ? branch
        : new DigestTree<>(branch.list(Span.ALL, newCount).toArray(), false, newCount, newDigest);
  }

  @SuppressWarnings("ReferenceEquality") // The old entry is one that the tree gave out.
  private Object[] changedLeaf(long position, @Nullable T old, @Nullable T entry, int newCount) {
    int at = firstFrom(position);
    while (old != null && slots[at] != old) {
      at++;
    }
    Object[] entries = Arrays.copyOf(slots, newCount, Object[].class);
    int after = count - at - (old == null ? 0 : 1);
    System.arraycopy(slots, count - after, entries, newCount - after, after);
    if (entry != null) {
      entries[at] = entry;
    }
    return entries;
  }

  private DigestTree<T> split(int bits) {
    Object[] children = new Object[FAN_OUT];
    Arrays.fill(children, EMPTY);
    DigestTree<T> branch = new DigestTree<>(children, true, count, digest);
    for (int at = 0; at < count; at++) {
      long position = entry(at).position();
      int digit = digit(position, bits);
      children[digit] = branch.child(digit).change(position, null, entry(at), bits - DIGIT_BITS);
    }
    return branch;
  }

  private void tally(Span span, long first, int bits, long[] sum) {
    if (span.first() <= first && last(first, bits) <= span.last()) {
      sum[0] += count;
      sum[1] += digest;
    } else if (isBranch) {
      for (int digit = 0; digit < FAN_OUT; digit++) {
        long from = first + ((long) digit << (bits - DIGIT_BITS));
        if (from <= span.last() && span.first() <= last(from, bits - DIGIT_BITS)) {
          child(digit).tally(span, from, bits - DIGIT_BITS, sum);
        }
      }
    } else {
      for (int at = firstFrom(span.first()); isWithin(at, span); at++) {
        sum[0]++;
        sum[1] += entry(at).fingerprint();
      }
    }
  }

  private boolean visit(Span span, long first, int bits, Predicate<? super T> visitor) {
    if (!isBranch) {
      for (int at = firstFrom(span.first()); isWithin(at, span); at++) {
        if (!visitor.test(entry(at))) {
          return false;
        }
      }
      return true;
    }
    for (int digit = 0; digit < FAN_OUT; digit++) {
      long from = first + ((long) digit << (bits - DIGIT_BITS));
      if (from <= span.last()
          && span.first() <= last(from, bits - DIGIT_BITS)
          && !child(digit).visit(span, from, bits - DIGIT_BITS, visitor)) {
        return false;
      }
    }
    return true;
  }

  private int firstFrom(long position) {
    int low = 0;
    for (int high = count; low < high; ) {
      int middle = (low + high) >>> 1;
      if (entry(middle).position() < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private boolean isWithin(int at, Span span) {
    return at < count && entry(at).position() <= span.last();
  }

  @SuppressWarnings("unchecked") // A branch's slots are trees.
  private DigestTree<T> child(int digit) {
    return (DigestTree<T>) slots[digit];
  }

  @SuppressWarnings("unchecked") // A leaf's slots are entries.
  private T entry(int at) {
    return (T) slots[at];
  }

  private static int digit(long position, int bits) {
    return (int) ((position - Long.MIN_VALUE) >>> (bits - DIGIT_BITS)) & (FAN_OUT - 1);
  }

  private static long last(long first, int bits) {
    return bits == 0 ? first : first + (-1L >>> (Long.SIZE - bits));
  }
}
