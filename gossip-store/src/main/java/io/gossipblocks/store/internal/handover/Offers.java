package io.gossipblocks.store.internal.handover;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.entry.Spans;
import io.gossipblocks.store.internal.history.CatchUp;
import io.gossipblocks.store.internal.history.Orphans;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.AntiEntropy;
import io.gossipblocks.store.internal.sync.Peers;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import io.gossipblocks.store.internal.sync.SyncMessage.Bequest;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import io.gossipblocks.store.internal.sync.SyncMessage.Taken;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Offers a span's entries and history to a peer, and takes such offers. */
public final class Offers {
  private final Local local;
  private final Peers peers;
  private final AntiEntropy antiEntropy;
  private final Orphans orphans;
  private final CatchUp catchUp;

  public Offers(
      Local local, Peers peers, AntiEntropy antiEntropy, Orphans orphans, CatchUp catchUp) {
    this.local = local;
    this.peers = peers;
    this.antiEntropy = antiEntropy;
    this.orphans = orphans;
    this.catchUp = catchUp;
  }

  /** Returns whether an answer says that the peer has all that was offered. */
  static boolean isTaken(@Nullable Answer answer) {
    return answer instanceof Taken
        || (answer instanceof Receipt receipt && receipt.status() == Status.ACCEPTED);
  }

  /** Describes what this node has of a span, which must fit one message. */
  Bequest describe(Span span) {
    Summary summary = new Summary(span, local.index().tally(span).digest());
    return new Bequest(
        0, summary, local.heldRanges().isLeaving(), local.lineage().carriedWithin(span));
  }

  /** Repeats an offer for as long as the peer is pulling, and gives its last answer or null. */
  void make(Peer to, Bequest offer, Consumer<@Nullable Answer> then) {
    if (local.placements().isAway(to)) {
      local.context().submit(() -> then.accept(null));
      return;
    }
    peers
        .channel()
        .ask(
            to,
            id -> new Bequest(id, offer.summary(), offer.leaving(), offer.pieces()),
            answer -> {
              Status status = answer instanceof Receipt receipt ? receipt.status() : null;
              if (status == Status.PULLING) {
                Duration pause = local.context().timing().roundTrip().dividedBy(2);
                local.context().after(pause, () -> make(to, offer, then));
              } else {
                if (status == Status.LEAVING) {
                  peers.acquaintances().noteLeaving(to, true);
                }
                then.accept(answer);
              }
            },
            () -> {
              peers.storeless().suspect(to);
              then.accept(null);
            });
  }

  /** Takes the offer of a node of release 0.1.0. */
  public void onOffer(Peer from, Offer offer, boolean mayServe) {
    peers.acquaintances().noteOldRelease();
    peers.acquaintances().noteLeaving(from, offer.leaving());
    Status status =
        mayServe ? antiEntropy.onOffer(from, offer.summary(), offer.leaving()) : Status.DECLINED;
    peers.channel().send(from, new Receipt(offer.id(), status));
  }

  public void onBequest(Peer from, Bequest offer, boolean mayServe) {
    peers.acquaintances().noteLeaving(from, offer.leaving());
    Span span = offer.summary().span();
    Status status =
        mayServe ? antiEntropy.onOffer(from, offer.summary(), offer.leaving()) : Status.DECLINED;
    if (status != Status.ACCEPTED) {
      refuse(from, offer, status);
    } else {
      for (Piece<Custody> piece : offer.pieces()) {
        if (piece.value().isCarried() && piece.span().overlaps(span)) {
          take(from, offer.leaving(), new Piece<>(piece.span().within(span), piece.value()));
        }
      }
      local
          .copies()
          .whenNotesSaved(
              saved -> {
                if (saved && !local.heldRanges().isLeaving()) {
                  peers.channel().send(from, new Taken(offer.id(), vouchedFor(span)));
                } else {
                  refuse(from, offer, Status.DECLINED);
                }
              });
    }
    catchUp.onOffer(from, span);
  }

  private void take(Peer from, boolean leaving, Piece<Custody> piece) {
    if (leaving) {
      local.lineage().inherit(from.id(), piece);
    } else {
      local.lineage().outrank(piece);
    }
  }

  private void refuse(Peer from, Bequest offer, Status status) {
    peers
        .channel()
        .send(
            from,
            new Receipt(offer.id(), local.heldRanges().isLeaving() ? Status.LEAVING : status));
  }

  /** Returns the earliest custody in a span, if this node can answer for all of it. */
  private @Nullable Custody vouchedFor(Span span) {
    List<Piece<Custody>> pieces = local.lineage().carriedWithin(span);
    Spans whole = new Spans();
    pieces.stream()
        .map(Piece::span)
        .filter(part -> local.lineage().isWholeAt(part.first()))
        .forEach(whole::add);
    return whole.covers(span) && local.heldRanges().isCaughtUp(span) && !orphans.overlaps(span)
        ? pieces.stream()
            .map(Piece::value)
            .min(Comparator.comparingLong(Custody::generation))
            .orElseThrow()
            .passedOn()
        : null;
  }
}
