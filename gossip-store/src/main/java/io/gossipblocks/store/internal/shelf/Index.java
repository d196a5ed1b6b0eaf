package io.gossipblocks.store.internal.shelf;

import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.entry.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The heads of a node's entries, in ring order. It is a trie over the hex digits of their positions
 * in which each branch knows the sum of its fingerprints, so the digest of any span takes
 * logarithmic time.
 */
public final class Index {
  private static final int DIGIT_BITS = 4;
  private static final int FAN_OUT = 1 << DIGIT_BITS;
  private static final int LEAF_SIZE = 32;

  private final Branch root = new Branch(Long.MIN_VALUE, Long.SIZE);
  private int expiring;

  /** How many entries there are in a span, and the sum of their fingerprints. */
  public record Tally(int count, long digest) {}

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
    int at = branch.search(key, position);
    return at < 0 ? null : branch.heads.get(at);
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

  /** The positions that differ only in their last {@code bits}. It has children or heads. */
  private static final class Branch {
    private final long first;
    private final int bits;
    private List<Head> heads = new ArrayList<>(0);
    private Branch @Nullable [] children;
    private int count;
    private long digest;

    Branch(long first, int bits) {
      this.first = first;
      this.bits = bits;
    }

    @Nullable Head set(String key, long position, @Nullable Head head) {
      Head old =
          children != null
              ? children[digit(position)].set(key, position, head)
              : setInLeaf(search(key, position), head);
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
        list(Span.ALL, count, heads);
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
        for (Head head : heads) {
          if (span.contains(head.position())) {
            sum[0]++;
            sum[1] += head.fingerprint();
          }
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
        for (Head head : heads) {
          if (found.size() < limit && span.contains(head.position())) {
            found.add(head);
          }
        }
      }
    }

    /** Returns the key's place in this leaf, or the complement of where it belongs. */
    int search(String key, long position) {
      int low = 0;
      int high = heads.size();
      while (low < high) {
        int middle = (low + high) >>> 1;
        Head head = heads.get(middle);
        int order =
            head.position() != position
                ? Long.compare(head.position(), position)
                : head.key().compareTo(key);
        if (order == 0) {
          return middle;
        } else if (order < 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return ~low;
    }

    int digit(long position) {
      return (int) ((position - first) >>> (bits - DIGIT_BITS));
    }

    private @Nullable Head setInLeaf(int at, @Nullable Head head) {
      if (at >= 0) {
        return head != null ? heads.set(at, head) : heads.remove(at);
      }
      if (head != null) {
        heads.add(~at, head);
      }
      return null;
    }

    private void split() {
      Branch[] parts = new Branch[FAN_OUT];
      int partBits = bits - DIGIT_BITS;
      Arrays.setAll(parts, digit -> new Branch(first + ((long) digit << partBits), partBits));
      for (Head head : heads) {
        parts[digit(head.position())].set(head.key(), head.position(), head);
      }
      children = parts;
      heads = new ArrayList<>(0);
    }

    private long last() {
      return bits == Long.SIZE ? Long.MAX_VALUE : first + ((1L << bits) - 1);
    }

    private boolean overlaps(Span span) {
      return first <= span.last() && span.first() <= last();
    }
  }
}
