package io.gossipblocks.runtime.internal.engine;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;

/** What one channel has for one {@link Flow}: small messages in their order, and transfers. */
final class PeerQueue {
  /** So much may pass the window each expected round trip, so that probes never wait for bulk. */
  private static final int SPARSE_BYTES = 2400;

  /** One turn among a channel's peers, which is enough to fill a datagram. */
  private static final int TURN_BYTES = 1024;

  private static final int LEAST_ROOM = 16 << 10;
  private static final int LEAST_BACKLOG = 128 << 10;

  final Flow flow;
  final SendQueue channel;
  private final SendQueue small = new SendQueue();

  /** The transfers that have pieces to send. The oldest goes first, so that few are unfinished. */
  private final Queue<Transfer> unsent =
      new PriorityQueue<>(1, Comparator.comparingLong(t -> t.id));

  /** The sizes of the unfinished transfers. */
  private long transferBytes;

  /** How much of them has yet to be sent. */
  private long unsentBytes;

  private long sparseSince;
  private long sparseBytes;
  private boolean isInLine;
  private boolean isTransfersTurn;

  PeerQueue(Flow flow, SendQueue channel) {
    this.flow = flow;
    this.channel = channel;
  }

  boolean offer(Destination to, Frame frame) {
    if (small.isEmpty() && isSparse(frame)) {
      return flow.engine.outbox.offer(channel, to, frame);
    }
    if (!takesSmall()) {
      return false;
    }
    frame.destination = to;
    small.add(frame);
    channel.backlog().smallBytes += SendQueue.weigh(frame);
    wake();
    return true;
  }

  private boolean isSparse(Frame frame) {
    long now = flow.engine.host.nanoTime();
    if (now - sparseSince >= flow.expected()) {
      sparseSince = now;
      sparseBytes = 0;
    }
    sparseBytes += Overhead.frameBytes(frame.size);
    return sparseBytes <= SPARSE_BYTES;
  }

  /** Takes a transfer, for which {@link #takesLarge} has found room. */
  void add(Transfer transfer) {
    transferBytes += transfer.size();
    channel.backlog().transferBytes += transfer.size();
    onUnsent(transfer, transfer.size(), true);
  }

  private boolean takesSmall() {
    EngineSettings settings = flow.engine.settings;
    return small.weight() + channel.weight() < settings.queueLimit()
        && small.weight() < Math.min(channel.backlog().smallShare(settings), usefulBacklog());
  }

  boolean takesLarge(int bytes) {
    EngineSettings settings = flow.engine.settings;
    // A protocol takes the cap's delay for loss, and its repeats would lengthen it without end.
    long backlog =
        settings.isCapped() ? settings.bytesIn(settings.timing().roundTrip()) : Long.MAX_VALUE;
    return transferBytes + bytes <= channel.backlog().largeShare(settings)
        && unsentBytes <= Math.min(backlog, usefulBacklog());
  }

  /** Returns what a path that has shown its limit carries in half a deadline. More is stale. */
  private long usefulBacklog() {
    if (!flow.window.hasBackedOff() || !flow.peer.roundTrip.isMeasured()) {
      return Long.MAX_VALUE;
    }
    double halfDeadline = flow.engine.settings.timing().deadline().toNanos() / 2.0;
    double roundTrips = halfDeadline / Math.max(1, flow.peer.roundTrip.mean());
    return Math.max(LEAST_BACKLOG, (long) (flow.window.size() * roundTrips));
  }

  boolean hasRoom() {
    EngineSettings settings = flow.engine.settings;
    long room = Math.min(settings.queueLimit() / 2, Math.max(LEAST_ROOM, 2 * flow.window.size()));
    return small.weight() + unsentBytes < room
        && takesSmall()
        && takesLarge(settings.assembledBytes());
  }

  boolean isBusy() {
    return !small.isEmpty() || transferBytes > 0;
  }

  /** Returns whether it is empty for good. */
  boolean isAbandoned() {
    return channel.isClosed() && !isBusy();
  }

  boolean isInLine() {
    return isInLine;
  }

  private boolean hasUnsent() {
    return !small.isEmpty() || !unsent.isEmpty();
  }

  /** Lines up in its channel if it can send, and otherwise has the flow wait for an answer. */
  void wake() {
    if (isInLine || !hasUnsent()) {
      return;
    }
    if (flow.isOpen()) {
      isInLine = true;
      flow.engine.outbox.lineUp(this);
    } else {
      flow.awaitOpening();
    }
  }

  /** Takes its turn, and returns whether it wants another. */
  boolean serve() {
    boolean sentPiece = false;
    // The pace is for whole datagrams, or small messages would each travel alone.
    int turn = flow.isOpen() ? TURN_BYTES : 0;
    for (int bytes = 0; bytes < turn && flow.isWindowOpen() && hasUnsent(); ) {
      isTransfersTurn = small.isEmpty() || (!isTransfersTurn && !unsent.isEmpty());
      sentPiece |= isTransfersTurn;
      bytes += isTransfersTurn ? sendPiece() : sendSmall();
    }
    if (sentPiece && unsent.isEmpty()) {
      flow.markTheEnd();
    }
    isInLine = hasUnsent() && flow.isOpen();
    if (!isInLine && hasUnsent()) {
      flow.awaitOpening();
    }
    return isInLine;
  }

  private int sendSmall() {
    Frame frame = takeSmall();
    flow.send(channel, frame.takeDestination(), frame);
    return Overhead.frameBytes(frame.size);
  }

  private Frame takeSmall() {
    Frame frame = small.remove();
    channel.backlog().smallBytes -= SendQueue.weigh(frame);
    return frame;
  }

  private int sendPiece() {
    Transfer transfer = unsent.element();
    int bytes = transfer.sendPiece();
    unsentBytes -= bytes;
    if (transfer.unsentBytes() == 0) {
      unsent.remove();
    }
    return bytes;
  }

  /** Learns that a transfer has more to send, and whether it had nothing before. */
  void onUnsent(Transfer transfer, int bytes, boolean hadNothing) {
    unsentBytes += bytes;
    if (hadNothing) {
      unsent.add(transfer);
    }
    wake();
  }

  void onEnded(Transfer transfer) {
    if (transfer.unsentBytes() > 0) {
      unsent.remove(transfer);
      unsentBytes -= transfer.unsentBytes();
    }
    transferBytes -= transfer.size();
    channel.backlog().transferBytes -= transfer.size();
    flow.onEnded(transfer);
    flow.engine.outbox.requestFlush();
  }

  void dropAll(Drop why) {
    while (!unsent.isEmpty()) {
      unsent.element().giveUp();
    }
    while (!small.isEmpty()) {
      takeSmall();
      flow.engine.incidents.dropped(why, flow.to.address());
    }
  }
}
