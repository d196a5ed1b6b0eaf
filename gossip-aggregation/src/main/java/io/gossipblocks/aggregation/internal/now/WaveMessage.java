package io.gossipblocks.aggregation.internal.now;

import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import org.jspecify.annotations.Nullable;

/** What the nodes of a wave send each other. */
public sealed interface WaveMessage {
  /** Waves of one query and round compete, and the one with the smallest id goes on. */
  record Round(long query, int number) {
    Round(@Nullable Query query, int number) {
      this(keyOf(query), number);
    }

    static long keyOf(@Nullable Query query) {
      return query == null ? 0 : query.key();
    }

    // Written out, since linking a record's own would slow a JVM's first answer.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Round that && query == that.query && number == that.number;
    }

    @Override
    public int hashCode() {
      return 31 * Long.hashCode(query) + number;
    }
  }

  Round round();

  long id();

  /**
   * Spreads the wave, or asks a child again.
   *
   * @param millis how long the receiver may gather
   * @param blank the sums over no node
   */
  record Ask(int number, long id, int millis, Tally blank) implements WaveMessage {
    @Override
    public Round round() {
      return new Round(Sums.queryOf(blank), number);
    }
  }

  /** What a message without sums says. The ordinal is its code on the wire. */
  enum Word {
    /** The sender has another parent. */
    DECLINED,
    /** The sender, a child or the parent, has nothing to tell yet. */
    WORKING,
    /** The sender, a child, wants to know how the wave ended. */
    WAITING
  }

  record Signal(Round round, long id, Word word) implements WaveMessage {}

  /**
   * Says that the wave cannot end well.
   *
   * @param freeRound where to try again at once; 0 to leave the way to another wave first
   */
  record Abort(Round round, long id, int freeRound) implements WaveMessage {}

  /**
   * Carries a subtree's sums to its parent, or the whole tree's back down.
   *
   * @param isCut whether some node that joined is missing from them
   */
  record Total(int number, long id, Tally sums, boolean isCut, boolean isWhole)
      implements WaveMessage {
    @Override
    public Round round() {
      return new Round(Sums.queryOf(sums), number);
    }
  }
}
