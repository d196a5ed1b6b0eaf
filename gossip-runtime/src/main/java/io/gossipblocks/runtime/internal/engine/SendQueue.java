package io.gossipblocks.runtime.internal.engine;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One channel's frames that wait for the end of the turn, or for bandwidth. */
class SendQueue {
  /** What a waiting frame costs in memory, so that tiny ones are bounded too. */
  private static final long FRAME_OVERHEAD = 64;

  private @Nullable Frame head;
  private @Nullable Frame tail;
  private long weight;

  /** The bytes of large messages that have not been acknowledged yet. */
  long transferBytes;

  /** The virtual time of fair queuing: how many bytes this channel has been served. */
  long served;

  /** The next channel that has frames waiting. */
  @Nullable SendQueue nextWaiting;

  final boolean isEmpty() {
    return head == null;
  }

  final boolean holdsAtLeast(long bytes) {
    return weight >= bytes;
  }

  final void add(Frame frame) {
    if (tail == null) {
      head = frame;
    } else {
      tail.next = frame;
    }
    tail = frame;
    weight += weigh(frame);
  }

  final Frame remove() {
    Frame frame = Objects.requireNonNull(head);
    head = frame.next;
    if (head == null) {
      tail = null;
    }
    frame.next = null;
    weight -= weigh(frame);
    return frame;
  }

  /** Pieces are bounded by {@link #transferBytes} instead. */
  private static long weigh(Frame frame) {
    return FRAME_OVERHEAD + (frame.channel == Piece.CHANNEL ? 0 : frame.size);
  }
}
