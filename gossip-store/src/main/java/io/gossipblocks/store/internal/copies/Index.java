package io.gossipblocks.store.internal.copies;

import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Tally;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The heads of a node's entries, in ring order. It is a trie over the bits of their positions, two
 * at a time, in which each branch knows the sum of its fingerprints, so the digest of any span
 * takes logarithmic time.
 */
public final class Index {
  private static final int DIGIT_BITS = 2;
  private static final int FAN_OUT = 1 << DIGIT_BITS;
  private static final int LEAF_SIZE = 128;

  private final Branch root = new Branch(Long.MIN_VALUE, Long.SIZE);
  private int expiring;

  public int size() {
    return root.count;
  }

  /** Returns whether any value has a time to live. */
  public boolean hasExpiring() {
    return expiring > 0;
  }

  public @Nullable Head get(String key, long position) {
    Branch branch = root;
    while (branch.children != null) {
      branch = branch.children[branch.digit(position)];
    }
    return branch.leaf.get(key, position);
  }

  /** Sets a key's head, or removes it. */
  void set(String key, long position, @Nullable Head head) {
    Head old = root.set(key, position, head);
    expiring += (isExpiring(head) ? 1 : 0) - (isExpiring(old) ? 1 : 0);
  }

  public Tally tally(Span span) {
    long[] countAndDigest = new long[2];
    root.tally(span, countAndDigest);
    return new Tally((int) countAndDigest[0], countAndDigest[1]);
  }

  /** Returns the first heads in a span, in order. */
  public List<Head> list(Span span, int limit) {
    List<Head> heads = new ArrayList<>();
    root.list(span, limit, heads);
    return heads;
  }

  private static boolean isExpiring(@Nullable Head head) {
    return head != null && head.hasValue() && head.diesAt() != Entry.NEVER;
  }

  /** The positions that differ only in their last {@code bits}. It has children or a leaf. */
  private static final class Branch {
    private final long first;
    private final int bits;
    private Leaf leaf;
    private Branch @Nullable [] children;
    private int count;
    private long digest;

    Branch(long first, int bits) {
      this.first = first;
      this.bits = bits;
      this.leaf = new Leaf(bits);
    }

    @Nullable Head set(String key, long position, @Nullable Head head) {
      Head old =
          children != null
              ? children[digit(position)].set(key, position, head)
              : leaf.set(key, position, head);
      if (old != null) {
        count--;
        digest -= old.fingerprint();
      }
      if (head != null) {
        count++;
        digest += head.fingerprint();
      }
      if (children == null && count > LEAF_SIZE && bits > 0) {
        split();
      } else if (children != null && count < LEAF_SIZE / 2) {
        List<Head> heads = new ArrayList<>();
        list(Span.ALL, count, heads);
        heads.forEach(each -> leaf.set(each.key(), each.position(), each));
        children = null;
      }
      return old;
    }

    void tally(Span span, long[] sum) {
      if (span.first() <= first && last() <= span.last()) {
        sum[0] += count;
        sum[1] += digest;
      } else if (children != null) {
        for (Branch child : children) {
          if (child.overlaps(span)) {
            child.tally(span, sum);
          }
        }
      } else {
        for (int at = leaf.firstFrom(span.first()); isWithin(at, span); at++) {
          sum[0]++;
          sum[1] += leaf.fingerprint(at);
        }
      }
    }

    void list(Span span, int limit, List<Head> found) {
      if (children != null) {
        for (Branch child : children) {
          if (found.size() < limit && child.overlaps(span)) {
            child.list(span, limit, found);
          }
        }
      } else {
        int at = leaf.firstFrom(span.first());
        while (found.size() < limit && isWithin(at, span)) {
          found.add(leaf.head(at++));
        }
      }
    }

    int digit(long position) {
      return (int) ((position - first) >>> (bits - DIGIT_BITS));
    }

    private boolean isWithin(int at, Span span) {
      return at < leaf.size() && leaf.position(at) <= span.last();
    }

    private void split() {
      Branch[] parts = new Branch[FAN_OUT];
      int partBits = bits - DIGIT_BITS;
      Arrays.setAll(parts, digit -> new Branch(first + ((long) digit << partBits), partBits));
      for (int at = 0; at < leaf.size(); at++) {
        Head head = leaf.head(at);
        parts[digit(head.position())].set(head.key(), head.position(), head);
      }
      children = parts;
      leaf = new Leaf(bits);
    }

    private long last() {
      return bits == Long.SIZE ? Long.MAX_VALUE : first + ((1L << bits) - 1);
    }

    private boolean overlaps(Span span) {
      return first <= span.last() && span.first() <= last();
    }
  }
}
