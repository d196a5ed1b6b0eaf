package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.store.internal.copies.Countdown;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.entry.Span;
import io.gossipblocks.store.internal.local.HeldRanges;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.sync.SyncMessage.Farewell;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives keys to the nodes that must hold them. Strays, which this node has but no longer holds, are
 * dropped once every holder has them. Before a graceful leave all keys go to their next holders.
 */
public final class HandOver {
  private static final int MAX_DROPPED_AT_ONCE = 4096;

  private final Local local;
  private final HeldRanges heldRanges;
  private final SyncChannel channel;
  private final Counter dropped;
  private long cursor = Long.MIN_VALUE;
  private boolean shedding;

  public HandOver(Local local, SyncChannel channel) {
    this.local = local;
    this.heldRanges = local.heldRanges();
    this.channel = channel;
    this.dropped = local.context().counter("store.keys-handed-over");
  }

  /** Hands over strays, a span at a time and round the ring, until one has to wait. */
  public void shedStrays() {
    if (shedding || heldRanges.isLeaving() || heldRanges.held().isEmpty()) {
      return;
    }
    Span onward = firstStrays(new Span(cursor, Long.MAX_VALUE));
    Span strays = onward != null ? onward : firstStrays(Span.ALL);
    if (strays != null) {
      shedding = true;
      local.placements().find(strays.first(), to -> shed(strays, to), () -> shedding = false);
    }
  }

  /** Hands everything over, strays too, says farewell, and then runs {@code done}. */
  public void leave(Runnable done) {
    List<Peer> neighbours = heldRanges.neighbours();
    heldRanges.leave();
    if (neighbours.isEmpty()) {
      done.run();
      return;
    }
    Countdown farewells = new Countdown(neighbours.size(), all -> done.run());
    bequeath(
        Span.ALL,
        all -> {
          if (!all) {
            done.run();
            return;
          }
          for (Peer peer : neighbours) {
            channel.ask(
                peer,
                Farewell::new,
                answer -> farewells.accept(true),
                () -> farewells.accept(false));
          }
        });
  }

  /** Returns the span from the first stray in a range to where the held keys begin again. */
  private @Nullable Span firstStrays(Span range) {
    for (Span gap : heldRanges.held().gapsIn(range)) {
      for (Head first : local.index().list(gap, 1)) {
        return new Span(first.position(), gap.last());
      }
    }
    return null;
  }

  private void shed(Span strays, Placement to) {
    Span whole = strays.within(to.span());
    List<Head> heads = local.index().list(whole, MAX_DROPPED_AT_ONCE);
    cursor = whole.last() + 1;
    if (heads.isEmpty()
        || to.rankOf(local.context().self()) >= 0
        || to.nodes().size() < local.settings().copies) {
      shedding = false;
      return;
    }
    Span span = new Span(whole.first(), heads.get(heads.size() - 1).position());
    Summary summary = summarise(span);
    long era = heldRanges.era();
    Countdown receipts =
        new Countdown(
            to.nodes().size(),
            all -> {
              // Had this node held the span meanwhile, it might have given receipts for it itself.
              if (all && era == heldRanges.era() && heldRanges.held().gapsIn(span).contains(span)) {
                drop(heads);
              } else {
                shedding = false;
              }
            });
    to.nodes().forEach(holder -> offer(holder, summary, receipts));
  }

  private void drop(List<Head> heads) {
    dropped.add(heads.size());
    local
        .copies()
        .removeAll(
            heads,
            all -> {
              shedding = false;
              if (all) {
                shedStrays();
              }
            });
  }

  /** Gives each arc in a range that has keys here to the first nodes that will take it. */
  private void bequeath(Span range, Consumer<Boolean> then) {
    List<Head> first = local.index().list(range, 1);
    if (first.isEmpty()) {
      then.accept(true);
      return;
    }
    local
        .placements()
        .findWide(
            first.get(0).position(),
            around -> {
              Span span = around.span().within(range);
              Countdown parts = new Countdown(2, then);
              offerToHeirs(around.without(local.context().self()), summarise(span), parts);
              if (span.last() == range.last()) {
                parts.accept(true);
              } else {
                bequeath(new Span(span.last() + 1, range.last()), parts);
              }
            },
            () -> then.accept(false));
  }

  /** Makes as many copies as it can, and tells {@code then} whether there is one. */
  private void offerToHeirs(List<Peer> candidates, Summary summary, Consumer<Boolean> then) {
    Queue<Peer> inLine = new ArrayDeque<>(candidates);
    int copies = local.settings().copies;
    List<Peer> heirs = new ArrayList<>();
    Countdown tries = new Countdown(copies, all -> then.accept(!heirs.isEmpty()));
    for (int copy = 0; copy < copies; copy++) {
      offerToNext(inLine, summary, heirs, tries);
    }
  }

  private void offerToNext(Queue<Peer> inLine, Summary summary, List<Peer> heirs, Countdown tries) {
    Peer candidate = inLine.poll();
    if (candidate == null) {
      tries.accept(false);
      return;
    }
    offer(
        candidate,
        summary,
        accepted -> {
          if (accepted) {
            heirs.add(candidate);
            tries.accept(true);
          } else {
            offerToNext(inLine, summary, heirs, tries);
          }
        });
  }

  /** Repeats an offer for as long as the peer is pulling. */
  private void offer(Peer to, Summary summary, Consumer<Boolean> then) {
    channel.ask(
        to,
        id -> new Offer(id, summary, heldRanges.isLeaving()),
        answer -> {
          Status status = answer instanceof Receipt receipt ? receipt.status() : Status.DECLINED;
          if (status == Status.PULLING) {
            Duration pause = local.context().timing().roundTrip().dividedBy(2);
            local.context().after(pause, () -> offer(to, summary, then));
          } else {
            then.accept(status == Status.ACCEPTED);
          }
        },
        () -> then.accept(false));
  }

  private Summary summarise(Span span) {
    return new Summary(span, local.index().tally(span).digest());
  }
}
