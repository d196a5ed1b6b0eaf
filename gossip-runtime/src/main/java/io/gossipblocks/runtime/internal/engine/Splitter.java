package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends a large message in pieces. Until the receiver says that it has them all, the sender asks
 * once a round trip which are missing, and sends those again.
 */
final class Splitter {
  /** How many probes in a row may bring no progress. At 20% loss, 16 fail once in ten million. */
  static final int PATIENCE = 16;

  private final Engine engine;
  private final Map<Long, Transfer> transfers = new HashMap<>();
  private long nextId;

  Splitter(Engine engine) {
    this.engine = engine;
  }

  boolean offer(SendQueue queue, Destination to, Frame frame) {
    if (queue.transferBytes + frame.size > engine.settings.transferBytes() || isHeldUp(queue, to)) {
      return false;
    }
    queue.transferBytes += frame.size;
    Transfer transfer = new Transfer(queue, to, frame);
    transfers.put(transfer.id, transfer);
    for (int index = 0; index < transfer.count; index++) {
      transfer.sendPiece(index);
    }
    transfer.awaitAnswer();
    return true;
  }

  /**
   * Returns whether the bandwidth cap holds over a round trip's worth for this peer. Its protocol
   * takes that delay for loss, and its repeats would make the delay longer without end.
   */
  private boolean isHeldUp(SendQueue queue, Destination to) {
    EngineSettings settings = engine.settings;
    if (!settings.isCapped()) {
      return false;
    }
    long waiting = 0;
    for (Transfer transfer : transfers.values()) {
      if (transfer.queue == queue
          && transfer.isWaiting()
          && transfer.to.address().equals(to.address())) {
        waiting += transfer.bytes.length;
      }
    }
    return waiting > settings.bytesIn(settings.timing().roundTrip());
  }

  /** Returns whether a channel's unfinished transfers to a peer have at least this many bytes. */
  boolean isSending(SendQueue queue, Peer to, long bytes) {
    long sum = 0;
    for (Transfer transfer : transfers.values()) {
      sum += transfer.queue == queue && to.equals(transfer.to.peer()) ? transfer.bytes.length : 0;
    }
    return sum >= bytes;
  }

  void onAnswer(Peer from, Piece answer) {
    Transfer transfer = transfers.get(answer.transfer());
    if (transfer == null || !transfer.isFor(from)) {
      return;
    }
    if (answer instanceof Piece.Status status) {
      transfer.resendMissing(status);
    } else {
      transfer.end();
    }
  }

  private final class Transfer {
    final long id = nextId++;
    final int pieceBytes = engine.maxUnsplitBytes - Piece.OVERHEAD;
    final SendQueue queue;
    final Destination to;
    final int channel;
    final byte[] bytes;
    final int count;
    int arrived;
    int fruitlessProbes;
    boolean probing;
    @Nullable Frame lastQueued;
    @Nullable Timer timer;

    Transfer(SendQueue queue, Destination to, Frame frame) {
      this.queue = queue;
      this.to = to;
      this.channel = frame.channel;
      this.bytes = frame.bytes();
      this.count = (bytes.length + pieceBytes - 1) / pieceBytes;
    }

    boolean isFor(Peer peer) {
      return to.peer() == null || to.peer().id() == peer.id();
    }

    void sendPiece(int index) {
      int start = index * pieceBytes;
      byte[] part = Arrays.copyOfRange(bytes, start, Math.min(bytes.length, start + pieceBytes));
      send(new Piece.Data(id, channel, count, index, part));
    }

    void send(Piece piece) {
      lastQueued = piece.toFrame();
      engine.outbox.add(queue, to, lastQueued);
    }

    void awaitAnswer() {
      if (timer != null) {
        timer.close();
      }
      long roundTrip = engine.settings.timing().roundTrip().toNanos();
      timer = engine.schedule(roundTrip, Timer.ONCE, this::probe);
    }

    boolean isWaiting() {
      return lastQueued != null && lastQueued.destination != null;
    }

    void probe() {
      if (!isWaiting()) {
        if (fruitlessProbes++ == PATIENCE) {
          engine.incidents.dropped(Drop.TRANSFER_UNANSWERED, to.address());
          end();
          return;
        }
        probing = true;
        send(new Piece.Probe(id));
      }
      awaitAnswer();
    }

    void resendMissing(Piece.Status status) {
      if (!probing) {
        return;
      }
      probing = false;
      int progress = Math.min(count, status.from() + status.present().cardinality());
      if (progress > arrived) {
        arrived = progress;
        fruitlessProbes = 0;
      }
      for (int i = 0; i < status.span() && status.from() + i < count; i++) {
        if (!status.present().get(i)) {
          sendPiece(status.from() + i);
        }
      }
      awaitAnswer();
    }

    void end() {
      transfers.remove(id);
      queue.transferBytes -= bytes.length;
      engine.outbox.requestFlush();
      if (timer != null) {
        timer.close();
      }
    }
  }
}
