package io.gossipblocks.dht.internal.links;

import io.gossipblocks.dht.internal.ring.Arcs;

/** Ways to cut the ring into arcs, as seen from one position, so as to keep a link into each. */
public enum Slots {
  /** Chord's fingers: slot i begins 2^i after the position. Routes run clockwise. */
  FINGERS(Long.SIZE) {
    @Override
    int slotOf(long origin, long position) {
      return Long.SIZE - 1 - Long.numberOfLeadingZeros(position - origin);
    }

    @Override
    long start(long origin, int slot) {
      return origin + width(slot);
    }

    @Override
    long width(int slot) {
      return 1L << slot;
    }

    @Override
    long distance(long position, long key) {
      return key - position;
    }
  },

  /** Slot 16r + c shares r hex digits with the position and goes on with c. */
  PREFIXES(16 * 16) {
    @Override
    int slotOf(long origin, long position) {
      int row = sharedDigits(origin, position);
      return row == 16 ? -1 : 16 * row + (int) (position >>> (60 - 4 * row) & 0xf);
    }

    @Override
    long start(long origin, int slot) {
      return (origin & -16 * width(slot)) + slot % 16 * width(slot);
    }

    @Override
    long width(int slot) {
      return 1L << (60 - 4 * (slot / 16));
    }

    /** A longer shared prefix comes first, and then the shorter way round. */
    @Override
    long distance(long position, long key) {
      int shared = sharedDigits(position, key);
      long arc = Arcs.between(position, key);
      // Two shared digits leave room for the count; with fewer, the lowest bits give way.
      return (long) (16 - shared) << 59 | (shared < 2 ? arc >>> 5 : arc);
    }
  };

  final int count;

  Slots(int count) {
    this.count = count;
  }

  /** Returns the slot that holds a position, or -1 for the origin itself. */
  abstract int slotOf(long origin, long position);

  abstract long start(long origin, int slot);

  abstract long width(int slot);

  abstract long distance(long position, long key);

  private static int sharedDigits(long a, long b) {
    return Long.numberOfLeadingZeros(a ^ b) / 4;
  }
}
