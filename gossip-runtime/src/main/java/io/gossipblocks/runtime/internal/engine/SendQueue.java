package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One channel's frames that wait for the end of the turn, or for bandwidth. */
class SendQueue {
  /** What a waiting frame costs in memory, so that tiny ones are bounded too. */
  private static final long FRAME_OVERHEAD = 64;

  private @Nullable Frame head;
  private @Nullable Frame tail;
  private long weight;

  private @Nullable Backlog backlog;

  /** The virtual time of fair queuing: how many bytes this channel has been served. */
  long served;

  /** The next channel that has frames waiting. */
  @Nullable SendQueue nextWaiting;

  final boolean isEmpty() {
    return head == null;
  }

  final boolean hasNothingToSend() {
    return head == null && (backlog == null || backlog.line.isEmpty());
  }

  final boolean holdsFrameFor(Peer peer) {
    for (Frame frame = head; frame != null; frame = frame.next) {
      if (frame.destination != null && peer.equals(frame.destination.peer())) {
        return true;
      }
    }
    return false;
  }

  final long weight() {
    return weight;
  }

  /** Returns what waits here and in the queues of its peers. */
  final long queuedBytes() {
    return weight + (backlog == null ? 0 : backlog.smallBytes + backlog.transferBytes);
  }

  boolean isClosed() {
    return false;
  }

  final Backlog backlog() {
    if (backlog == null) {
      backlog = new Backlog();
    }
    return backlog;
  }

  /** Returns whether a peer that has nothing waiting may have any message wait. */
  final boolean hasSharesLeft(EngineSettings settings) {
    return backlog == null
        || (backlog.smallShare(settings) > 0
            && backlog.largeShare(settings) >= settings.assembledBytes());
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
