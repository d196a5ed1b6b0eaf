package io.gossipblocks.store.internal.handover;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.Leave;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.WholeRing;
import io.gossipblocks.store.internal.copies.Countdown;
import io.gossipblocks.store.internal.entry.Spans;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.sync.Peers;
import io.gossipblocks.store.internal.sync.SyncMessage;
import io.gossipblocks.store.internal.sync.SyncMessage.Bequest;
import io.gossipblocks.store.internal.sync.SyncMessage.Farewell;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A graceful leave. Each span goes to the first nodes that will take it, and the leaver goes on
 * seeking them until its grace ends, unless it knows that all nodes are leaving.
 */
public final class Departure {
  private static final Logger LOG = LoggerFactory.getLogger(Departure.class);

  private final Local local;
  private final Peers peers;
  private final Offers offers;
  private final Leave leave;
  private final LongConsumer onEnd;
  private final Heirs heirs;
  private final Spans placed = new Spans();
  private final Set<Peer> takers = new LinkedHashSet<>();
  private int unfinished;
  private boolean ended;

  /** Tells {@code onEnd} how many keys no other node has taken. */
  public Departure(Local local, Peers peers, Offers offers, Leave leave, LongConsumer onEnd) {
    this.local = local;
    this.peers = peers;
    this.offers = offers;
    this.leave = leave;
    this.onEnd = onEnd;
    this.heirs = new Heirs(local, peers);
  }

  public void start() {
    local.heldRanges().leave();
    WholeRing ring = local.placements().wholeRing();
    if (ring != null && ring.willReturn() && local.settings().storage != null) {
      local.copies().whenNotesSaved(saved -> leave.done());
      return;
    }
    leave.onTimeUp(this::end);
    if (heirs.wasAlone()) {
      heirs.askSeeds(this::bequeathAll, this::end);
    } else {
      bequeathAll();
    }
  }

  private void bequeathAll() {
    unfinished++;
    bequeathFrom(Long.MIN_VALUE);
  }

  /** Looks up the next arc that this node has something of. If that stalls, the rest go as one. */
  private void bequeathFrom(long position) {
    OptionalLong first = local.lineage().firstKept(new Span(position, Long.MAX_VALUE));
    // What arrives from now on is acknowledged to nobody, so an empty stretch needs no heir.
    if (first.isEmpty() || first.getAsLong() > position) {
      placed.add(new Span(position, first.isEmpty() ? Long.MAX_VALUE : first.getAsLong() - 1));
    }
    if (first.isEmpty() || ended) {
      finishOne();
      return;
    }
    Span rest = new Span(first.getAsLong(), Long.MAX_VALUE);
    Consumer<Placement> then =
        around -> {
          // With zones, the next in rank need not be the one that takes this node's place.
          WholeRing ring = local.placements().wholeRing();
          List<Peer> named = ring != null ? ring.heirs(new Key(rest.first())) : around.nodes();
          bequeath(local.lineage().describable(around.span().within(rest)), named);
        };
    Placement unnamed = new Placement(rest, heirs.neighbours());
    Duration patience =
        Collections.min(
            List.of(
                local.context().timing().roundTrip().multipliedBy(4),
                leave.remaining().dividedBy(4)));
    local
        .placements()
        .findWideOr(rest.first(), patience, () -> unnamed, then, () -> then.accept(unnamed));
  }

  private void bequeath(Span span, List<Peer> named) {
    unfinished++;
    offerToHeirs(span, named);
    if (span.last() == Long.MAX_VALUE) {
      finishOne();
    } else {
      bequeathFrom(span.last() + 1);
    }
  }

  /** Makes as many copies as it can, and tries again if that is none. */
  private void offerToHeirs(Span span, List<Peer> named) {
    Bequest offer = offers.describe(local.lineage().describable(span));
    Queue<Peer> inLine = heirs.inLine(named);
    Countdown tries =
        new Countdown(
            local.settings().copies,
            all -> {
              if (placed.covers(offer.summary().span())) {
                onPlaced(span, offer, named);
              } else {
                seekMore(span, named);
              }
            });
    for (int copy = 0; copy < local.settings().copies; copy++) {
      offerToNext(inLine, offer, tries);
    }
  }

  private void offerToNext(Queue<Peer> inLine, Bequest offer, Countdown tries) {
    inLine.removeIf(peer -> !heirs.mayStay(peer));
    Peer candidate = inLine.poll();
    if (candidate == null || ended) {
      tries.accept(false);
      return;
    }
    offers.make(
        candidate,
        offer,
        answer -> {
          if (Offers.isTaken(answer)) {
            placed.add(offer.summary().span());
            takers.add(candidate);
            heirs.add(candidate);
            tries.accept(true);
          } else {
            offerToNext(inLine, offer, tries);
          }
        });
  }

  private void onPlaced(Span span, Bequest offer, List<Peer> named) {
    offer.pieces().forEach(piece -> local.lineage().passOn(piece.span(), piece.value()));
    long reached = offer.summary().span().last();
    if (reached < span.last()) {
      offerToHeirs(new Span(reached + 1, span.last()), named);
    } else {
      finishOne();
    }
  }

  private void seekMore(Span span, List<Peer> named) {
    if (!ended) {
      heirs.seek();
    }
    if (ended || heirs.areNone()) {
      end();
      return;
    }
    // A node that has gone costs a timeout each time, so only those that the ring still has remain.
    List<Peer> left = named.stream().filter(local.heldRanges().linkedPeers()::contains).toList();
    local
        .context()
        .after(local.context().timing().roundTrip().dividedBy(2), () -> offerToHeirs(span, left));
  }

  private void finishOne() {
    if (--unfinished == 0 && !ended) {
      local.copies().whenNotesSaved(saved -> sayFarewell());
    }
  }

  /** Lets those that stay do with a smaller quorum, if the cluster has become that small. */
  private void sayFarewell() {
    Set<Peer> told = new LinkedHashSet<>(heirs.neighbours());
    told.addAll(local.heldRanges().linkedPeers());
    told.addAll(takers);
    told.removeIf(peers.storeless()::contains);
    Countdown answers = new Countdown(told.size() + 1, all -> end());
    for (Peer peer : told) {
      LongFunction<SyncMessage> farewell =
          id -> new Farewell(id, false, peers.acquaintances().hint());
      if (heirs.mayStay(peer)) {
        peers
            .channel()
            .ask(peer, farewell, any -> answers.accept(true), () -> answers.accept(false));
      } else {
        // Another leaver may need the heir's name, but may also be gone, so nothing waits for it.
        peers.channel().ask(peer, farewell, any -> {}, () -> {});
        answers.accept(true);
      }
    }
    answers.accept(true);
  }

  private void end() {
    if (ended) {
      return;
    }
    ended = true;
    long left = local.copies().aside().size();
    for (Span gap : placed.gapsIn(Span.ALL)) {
      left += local.index().tally(gap).count();
    }
    onEnd.accept(left);
    if (left > 0) {
      local.context().counter("store.keys-not-handed-over").add(left);
      LOG.warn(
          "{} leaves with {} keys of the store '{}' that no other node has taken, since {}. {}",
          local.context().self(),
          left,
          local.settings().name,
          left == local.copies().aside().size()
              ? "they are set aside"
              : heirs.wasAlone() || heirs.areNone() ? "no node stays" : "its grace has run out",
          local.settings().storage != null
              ? "They remain in its storage"
              : "They are lost, unless other nodes have copies");
    }
    leave.done();
  }
}
