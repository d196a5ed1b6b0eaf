package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A question or an answer about the network. It travels as the number of a transfer that does not
 * exist, so a release that knows no checks answers with an empty status, and complains of nothing.
 */
record Check(Kind kind, int value) {
  /** Above the numbers of transfers, marks and pings. */
  private static final long FIRST = 1L << 56;

  private static final List<Kind> KINDS = List.of(Kind.values());

  /** The order is on the wire. */
  enum Kind {
    /** Does a datagram of this many bytes arrive? */
    SIZE,
    /** Who is at the address with this hash? */
    ALIAS,
    /** The sender's cycle, in milliseconds. */
    CYCLE,
    /** Asks to be dialled at the advertised address; as an answer, says that it has been. */
    DIAL_BACK,
    /** The call that was asked for. */
    CALL,
    /** The sender has the recipient's id. */
    CLONE
  }

  /** Returns the check that a transfer's number stands for, if it is one. */
  static @Nullable Check of(long transfer) {
    long kind = (transfer - FIRST) >> Integer.SIZE;
    return transfer >= FIRST && kind < KINDS.size()
        ? new Check(KINDS.get((int) kind), (int) transfer)
        : null;
  }

  private long transfer() {
    return FIRST + ((long) KINDS.indexOf(kind) << Integer.SIZE) + Integer.toUnsignedLong(value);
  }

  Frame asQuestion() {
    return new Piece.Probe(transfer()).toFrame();
  }

  /** Returns a question that takes this much of a datagram, to within a byte. */
  Frame asQuestion(int frameBytes) {
    byte[] bare = asQuestion().bytes();
    int header = Overhead.frameBytes(frameBytes) - frameBytes;
    byte[] padding = new byte[Math.max(0, frameBytes - header - bare.length)];
    return new Frame(
        Piece.CHANNEL, new WireWriter().writeRaw(bare).writeRaw(padding).toByteArray());
  }

  Frame asAnswer() {
    return new Piece.Done(transfer()).toFrame();
  }
}
