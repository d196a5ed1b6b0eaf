package io.gossipblocks.examples.distinct;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/**
 * An immutable HyperLogLog of 1,024 registers, with a standard error of 3.3%. Its union takes each
 * register's maximum, so merging twice or in another order does no harm.
 */
final class Sketch {
  private static final int INDEX_BITS = 10;
  private static final int REGISTERS = 1 << INDEX_BITS;
  private static final int MAX_RANK = Long.SIZE - INDEX_BITS + 1;

  static final Sketch EMPTY = new Sketch(new byte[REGISTERS]);

  /** A byte for each register, which fits one datagram. */
  static final WireFormat<Sketch> FORMAT =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, Sketch sketch) {
          out.writeRaw(sketch.ranks);
        }

        @Override
        public Sketch read(WireReader in) {
          byte[] ranks = in.readRaw(REGISTERS);
          for (byte rank : ranks) {
            if (rank < 0 || rank > MAX_RANK) {
              throw new MalformedMessageException("no hash has the rank " + rank);
            }
          }
          return new Sketch(ranks);
        }
      };

  private final byte[] ranks;

  private Sketch(byte[] ranks) {
    this.ranks = ranks;
  }

  Sketch with(Key hash) {
    int register = (int) (hash.value() >>> (Long.SIZE - INDEX_BITS));
    int rank = Math.min(MAX_RANK, Long.numberOfLeadingZeros(hash.value() << INDEX_BITS) + 1);
    if (rank <= ranks[register]) {
      return this;
    }
    byte[] raised = ranks.clone();
    raised[register] = (byte) rank;
    return new Sketch(raised);
  }

  Sketch union(Sketch other) {
    byte[] highest = new byte[REGISTERS];
    for (int i = 0; i < REGISTERS; i++) {
      highest[i] = (byte) Math.max(ranks[i], other.ranks[i]);
    }
    return new Sketch(highest);
  }

  long estimate() {
    double sum = 0;
    int empty = 0;
    for (byte rank : ranks) {
      sum += 1.0 / (1L << rank);
      empty += rank == 0 ? 1 : 0;
    }
    double estimate = 0.7205 * REGISTERS * REGISTERS / sum;
    boolean few = estimate <= 2.5 * REGISTERS && empty > 0;
    return Math.round(few ? REGISTERS * Math.log((double) REGISTERS / empty) : estimate);
  }
}
