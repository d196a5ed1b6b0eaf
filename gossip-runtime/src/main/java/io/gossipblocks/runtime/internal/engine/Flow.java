package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The bulk that goes to one peer at one address, under a {@link CongestionWindow}.
 *
 * <p>Every few datagrams carry a mark: the probe of a transfer that does not exist, which every
 * release answers at once. The answer gives a round trip, and says that all before the mark has
 * left the network. Transfers then ask which of their pieces were lost; for small messages a mark
 * that stays unanswered is the sample of the loss.
 */
final class Flow {
  /** How many probes in a row may bring no progress. At 20% loss, 16 fail once in ten million. */
  static final int PATIENCE = 16;

  /** After this many timeouts in a row, chance is no longer a likely cause. */
  private static final int SILENCE = 4;

  /** The pace may always be caught up so far, since timers are no finer. */
  private static final long BURST_NANOS = 2_000_000;

  private static final int MARKS_PER_WINDOW = 4;
  private static final int MOST_DATAGRAMS_PER_MARK = 8;

  /**
   * A place in the flow.
   *
   * @param smallBytes how much of small messages went since the mark before
   * @param isLimiting whether the window was at least half full
   */
  record Mark(
      Flow flow, long id, long sentAt, long position, long smallBytes, boolean isLimiting) {}

  final Engine engine;
  final PeerState peer;
  final Destination to;
  final CongestionWindow window;
  private final Flows flows;
  private final List<PeerQueue> queues = new ArrayList<>(2);
  private final Deque<Mark> marks = new ArrayDeque<>(4);
  private final Set<Transfer> begun = new LinkedHashSet<>(2);

  // Positions: of the last byte sent, of the last mark, and of the last answered mark.
  private long sent;
  private long marked;
  private long cleared;

  private long smallBytes;
  private long sentAtLastSweep = -1;
  private long lastMark = -1;
  private long lastAnswered = -1;
  private long markBeforeTimeouts;
  private long lastEventAt;
  private int timeouts;
  private boolean timerIsSet;
  private long lastSentAt;
  private long nextSendAt;
  private boolean isPacing;

  /** How far the pace may be caught up: on a busy thread, by as much as its last timer was late. */
  private long burstNanos = BURST_NANOS;

  Flow(Engine engine, Flows flows, PeerState peer, Destination to) {
    this.engine = engine;
    this.flows = flows;
    this.peer = peer;
    this.to = new Destination(to.address(), to.peer(), false);
    this.window = new CongestionWindow(engine.settings.datagramBytes(), expected());
  }

  long expected() {
    return engine.settings.timing().roundTrip().toNanos();
  }

  boolean isWith(Peer other) {
    return to.peer() == null || to.peer().id() == other.id();
  }

  @Nullable PeerQueue findQueue(SendQueue channel) {
    for (int i = 0; i < queues.size(); i++) {
      if (queues.get(i).channel == channel) {
        return queues.get(i);
      }
    }
    return null;
  }

  PeerQueue queueOf(SendQueue channel) {
    PeerQueue queue = findQueue(channel);
    if (queue == null) {
      queues.removeIf(PeerQueue::isAbandoned);
      queue = new PeerQueue(this, channel);
      queues.add(queue);
    }
    return queue;
  }

  boolean isWindowOpen() {
    return sent - cleared < window.size();
  }

  /** Returns whether a frame may go now. */
  boolean isOpen() {
    return isWindowOpen() && (nextSendAt <= lastSentAt || nextSendAt <= engine.host.nanoTime());
  }

  /** Makes sure that its queues are woken when it opens. */
  void awaitOpening() {
    if (!isWindowOpen()) {
      watch();
    } else if (!isPacing) {
      isPacing = true;
      long due = nextSendAt;
      engine.schedule(
          Math.max(0, due - engine.host.nanoTime()),
          Timer.ONCE,
          () -> {
            isPacing = false;
            burstNanos = Math.max(BURST_NANOS, engine.host.nanoTime() - due);
            queues.forEach(PeerQueue::wake);
          });
    }
  }

  /** Returns whether something waits to be sent or confirmed. */
  boolean isBusy() {
    return queues.stream().anyMatch(PeerQueue::isBusy);
  }

  /** Returns whether it is busy, and its peer seems to be there. */
  boolean isDraining() {
    return timeouts < SILENCE && isBusy();
  }

  /** Returns whether it has had nothing to do since this was last asked. */
  boolean hasIdled() {
    boolean hasIdled = sent == sentAtLastSweep && !isBusy();
    sentAtLastSweep = sent;
    return hasIdled;
  }

  /** Sends a frame through the open window, and returns its position. */
  long send(SendQueue channel, Destination destination, Frame frame) {
    lastSentAt = engine.host.nanoTime();
    int bytes = engine.outbox.pack(channel, destination, frame);
    sent += bytes;
    nextSendAt = Math.max(nextSendAt, lastSentAt - burstNanos) + window.pace(bytes);
    smallBytes += frame.channel == Piece.CHANNEL ? 0 : bytes;
    // A flow whose marks all return before the next is due is far from its limit.
    long share = window.size() / (lastAnswered == lastMark ? 2 : MARKS_PER_WINDOW);
    long spacing = Math.min(share, (long) MOST_DATAGRAMS_PER_MARK * window.unit);
    if (sent - marked >= spacing || !isWindowOpen()) {
      mark();
    }
    return sent;
  }

  void onBegun(Transfer transfer) {
    begun.add(transfer);
    watch();
  }

  void onEnded(Transfer transfer) {
    begun.remove(transfer);
    flows.forget(transfer);
  }

  /** Makes sure that an answer will say when all that was sent has arrived. */
  void markTheEnd() {
    if (sent > marked) {
      mark();
    }
  }

  private void mark() {
    lastEventAt = engine.host.nanoTime();
    lastMark = flows.nextId();
    boolean isLimiting = 2 * (sent - cleared) >= window.size();
    Mark mark = new Mark(this, lastMark, lastEventAt, sent, smallBytes, isLimiting);
    marked = sent;
    smallBytes = 0;
    marks.add(mark);
    flows.remember(mark);
    probe(mark.id());
  }

  /** Sends a probe behind what has been sent, without waiting for the window. */
  private void probe(long id) {
    engine.outbox.packOwn(to, new Piece.Probe(id));
  }

  void onAnswer(Mark mark) {
    long now = engine.host.nanoTime();
    lastEventAt = now;
    lastAnswered = Math.max(lastAnswered, mark.id());
    if (timeouts >= SILENCE && mark.id() <= markBeforeTimeouts) {
      window.onLateAnswer();
    }
    timeouts = 0;
    marks.removeIf(each -> each.id() == mark.id());
    peer.roundTrip.record(now - mark.sentAt(), expected());
    window.onRoundTrip(now - mark.sentAt());
    while (!marks.isEmpty()
        && marks.element().id() < lastAnswered
        && now - marks.element().sentAt() > window.lossDelay()) {
      Mark lost = marks.remove();
      flows.forget(lost);
      window.onLoss(lost.position(), lost.smallBytes(), sent);
    }
    if (mark.position() > cleared) {
      long bytes = mark.isLimiting() ? mark.position() - cleared : 0;
      cleared = mark.position();
      window.onCleared(cleared, bytes, sent, now);
    }
    askForMissingPieces();
    queues.forEach(PeerQueue::wake);
  }

  private void askForMissingPieces() {
    boolean hasAsked = false;
    for (Transfer transfer : begun.isEmpty() ? List.<Transfer>of() : List.copyOf(begun)) {
      if (transfer.beginProbe(cleared, lastAnswered, lastMark)) {
        probe(transfer.id);
        hasAsked = true;
      }
    }
    if (hasAsked) {
      mark();
    }
  }

  void onPieceLost(long position, int bytes) {
    window.onLoss(position, bytes, sent);
  }

  /** Keeps a timer running while something waits for an answer. */
  private void watch() {
    if (!timerIsSet) {
      timerIsSet = true;
      long left = lastEventAt + timeout() - engine.host.nanoTime();
      engine.schedule(left > 0 ? left : timeout(), Timer.ONCE, this::onTimer);
    }
  }

  private long timeout() {
    long measured = engine.peers().timeoutNanos(peer);
    return Math.min(measured << Math.min(timeouts, SILENCE), Math.max(measured, expected()));
  }

  private void onTimer() {
    timerIsSet = false;
    if (begun.isEmpty() && (isWindowOpen() || !isBusy())) {
      return;
    }
    // What is in line waits for this node's own bandwidth cap, and not for the peer.
    if (engine.host.nanoTime() - lastEventAt >= timeout()
        && queues.stream().noneMatch(PeerQueue::isInLine)) {
      if (timeouts == 0) {
        markBeforeTimeouts = lastMark;
      }
      if (lastAnswered < lastMark && ++timeouts > PATIENCE) {
        giveUp(Drop.QUEUE_UNANSWERED);
        return;
      }
      if (timeouts == SILENCE) {
        window.onSilence();
      }
      mark();
    }
    watch();
  }

  /** Drops and counts all that waits. */
  void giveUp(Drop why) {
    List.copyOf(begun).forEach(Transfer::giveUp);
    queues.forEach(queue -> queue.dropAll(why));
    marks.forEach(flows::forget);
    marks.clear();
    marked = sent;
    cleared = sent;
    smallBytes = 0;
    lastAnswered = lastMark;
    timeouts = 0;
    engine.outbox.requestFlush();
  }
}
