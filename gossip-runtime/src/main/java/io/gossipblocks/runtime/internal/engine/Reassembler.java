package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireWriter;
import java.time.Duration;
import java.util.BitSet;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts large messages together again, holding only what has really arrived. */
final class Reassembler {
  private static final int MAX_UNFINISHED = 1024;
  private static final int MAX_REMEMBERED = 4096;

  /** What holding a piece costs besides its bytes. */
  private static final int PIECE_WEIGHT = 64;

  /** How many pieces one status describes, so that it fits the smallest datagram. */
  private static final int MAX_SPAN = 512;

  private record Id(long sender, long incarnation, long transfer) {}

  private record Source(long sender, int channel) {}

  private static final class Assembly {
    final TreeMap<Integer, byte[]> pieces = new TreeMap<>();
    final int channel;
    final int count;
    int bytes;

    Assembly(Piece.Data first) {
      this.channel = first.channel();
      this.count = first.count();
    }

    long weight() {
      return bytes + (long) PIECE_WEIGHT * pieces.size();
    }
  }

  private final Engine engine;

  private final Duration lifetime;
  private final BoundedCache<Id, Assembly> unfinished;
  private final BoundedCache<Id, Boolean> finished;
  private final BoundedCache<Source, Long> lastPieces;
  private long weight;
  private boolean sweepIsDue;

  Reassembler(Engine engine) {
    this.engine = engine;
    this.lifetime = engine.settings.timing().roundTrip().multipliedBy(4L * Flow.PATIENCE);
    this.finished = new BoundedCache<>(MAX_REMEMBERED, lifetime);
    this.lastPieces = new BoundedCache<>(MAX_UNFINISHED, lifetime);
    this.unfinished =
        new BoundedCache<>(
            MAX_UNFINISHED,
            lifetime,
            (id, assembly) -> {
              weight -= assembly.weight();
              engine.incidents.dropped(Drop.TRANSFER_INCOMPLETE, null);
            });
  }

  /** Takes a piece, and returns the message if that completes it. */
  @Nullable Frame onData(Peer from, Piece.Data piece) {
    long now = engine.host.nanoTime();
    Id id = new Id(from.id(), from.incarnation(), piece.transfer());
    if (finished.contains(id, now)) {
      return null;
    }
    unfinished.expire(now);
    Assembly known = unfinished.get(id, now);
    Assembly assembly = known != null ? known : new Assembly(piece);
    if (assembly.pieces.containsKey(piece.index())) {
      return null;
    }
    if (piece.count() != assembly.count
        || assembly.bytes + piece.bytes().length > engine.settings.assembledBytes()) {
      engine.incidents.dropped(Drop.MALFORMED, from.address());
      return null;
    }
    lastPieces.put(new Source(from.id(), assembly.channel), now, now);
    assembly.pieces.put(piece.index(), piece.bytes());
    assembly.bytes += piece.bytes().length;
    weight += piece.bytes().length + PIECE_WEIGHT;
    sweepLater();
    if (assembly.pieces.size() == assembly.count) {
      return finish(id, assembly, now);
    }
    unfinished.put(id, assembly, now);
    while (weight > engine.settings.transferBytes()) {
      unfinished.forgetOldest();
    }
    return null;
  }

  /** Returns whether a new piece of a channel's has come from a peer within two round trips. */
  boolean isReceiving(Peer from, int channel) {
    long now = engine.host.nanoTime();
    Long at = lastPieces.get(new Source(from.id(), channel), now);
    return at != null && now - at < 2 * engine.peers().patience(from);
  }

  private Frame finish(Id id, Assembly assembly, long now) {
    unfinished.remove(id);
    weight -= assembly.weight();
    finished.put(id, true, now);
    answer(new Piece.Done(id.transfer()));
    WireWriter whole = new WireWriter(assembly.bytes);
    assembly.pieces.values().forEach(whole::writeRaw);
    return new Frame(assembly.channel, whole.toByteArray());
  }

  void onProbe(Peer from, long transfer) {
    long now = engine.host.nanoTime();
    Id id = new Id(from.id(), from.incarnation(), transfer);
    Assembly assembly = unfinished.get(id, now);
    if (finished.contains(id, now)) {
      answer(new Piece.Done(transfer));
    } else if (assembly == null) {
      answer(nothingOf(transfer));
    } else {
      int firstMissing = 0;
      while (assembly.pieces.containsKey(firstMissing)) {
        firstMissing++;
      }
      BitSet present = new BitSet();
      for (int index : assembly.pieces.subMap(firstMissing, firstMissing + MAX_SPAN).keySet()) {
        present.set(index - firstMissing);
      }
      answer(new Piece.Status(transfer, firstMissing, MAX_SPAN, present));
    }
  }

  static Piece nothingOf(long transfer) {
    return new Piece.Status(transfer, 0, MAX_SPAN, new BitSet());
  }

  private void answer(Piece piece) {
    engine.outbox.sendOwn(engine.wayBack(), piece);
  }

  private void sweepLater() {
    if (!sweepIsDue) {
      sweepIsDue = true;
      engine.schedule(lifetime.toNanos(), Timer.ONCE, this::sweep);
    }
  }

  private void sweep() {
    sweepIsDue = false;
    long now = engine.host.nanoTime();
    if (unfinished.size(now) + finished.size(now) + lastPieces.size(now) > 0) {
      sweepLater();
    }
  }
}
