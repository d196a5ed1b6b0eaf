package io.gossipblocks.runtime.internal.engine;

import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One channel's frames that wait for the end of the turn, or for bandwidth, and its share in the
 * queues of peers.
 */
class SendQueue {
  /** What a waiting frame costs in memory, so that tiny ones are bounded too. */
  private static final long FRAME_OVERHEAD = 64;

  /** A channel holds as much in all as this many peers may. */
  private static final int FULL_PEERS = 4;

  private @Nullable Frame head;
  private @Nullable Frame tail;
  private long weight;

  /** The bytes of large messages that have not been acknowledged yet. */
  long transferBytes;

  /** The weight of its small messages in the queues of peers. */
  long queuedForPeers;

  /** Its queues of peers whose windows are open, in the order of their turns. */
  @Nullable Queue<PeerQueue> line;

  /** The virtual time of fair queuing: how many bytes this channel has been served. */
  long served;

  /** The next channel that has frames waiting. */
  @Nullable SendQueue nextWaiting;

  final boolean isEmpty() {
    return head == null;
  }

  final boolean hasNothingToSend() {
    return head == null && (line == null || line.isEmpty());
  }

  final long weight() {
    return weight;
  }

  boolean isClosed() {
    return false;
  }

  /** Returns how much of small messages one peer may have waiting. */
  final long smallShare(EngineSettings settings) {
    long each = settings.queueLimit();
    // Under a cap the peers wait for each other, and a larger whole would go stale.
    long whole = (settings.isCapped() ? 2 : FULL_PEERS) * each;
    return share(each, whole, queuedForPeers, EngineSettings.MIN_QUEUE_BYTES);
  }

  /** Returns how much of unfinished transfers one peer may have. */
  final long largeShare(EngineSettings settings) {
    long each = settings.transferBytes();
    return share(each, FULL_PEERS * each, transferBytes, settings.assembledBytes());
  }

  /**
   * A peer gets no more than is still free of the whole. Beyond the whole there is as much again,
   * in least shares, so that hundreds of dead peers leave room for a live one.
   */
  private static long share(long each, long whole, long used, long least) {
    return used >= 2 * whole ? 0 : Math.min(each, Math.max(least, whole - used));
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

  static long weigh(Frame frame) {
    return FRAME_OVERHEAD + frame.size;
  }
}
