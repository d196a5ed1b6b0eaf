package io.gossipblocks.store.internal.handover;

import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.copies.Countdown;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.local.HeldRanges;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.sync.Pace;
import io.gossipblocks.store.internal.sync.SyncMessage.Bequest;
import io.gossipblocks.store.internal.sync.SyncMessage.Taken;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Hands over strays: entries and histories that this node has but no longer holds. They are dropped
 * once every holder has them.
 */
public final class Strays {
  private static final int MAX_DROPPED_AT_ONCE = 4096;
  private static final int LONGEST_PAUSE_CYCLES = 16;

  /** The ring is cut into parts that go on side by side, since a founder starts with all of it. */
  private static final List<Span> SECTORS = List.copyOf(Span.ALL.split(16));

  private final Local local;
  private final HeldRanges heldRanges;
  private final Offers offers;
  private final Pace pace;
  private final Counter dropped;
  private final Set<Span> busy = new LinkedHashSet<>();
  private final Queue<Span> due = new ArrayDeque<>(0);
  private int turn;
  private int fruitless;
  private int pause;

  public Strays(Local local, Offers offers, Pace pace) {
    this.pace = pace;
    this.local = local;
    this.heldRanges = local.heldRanges();
    this.offers = offers;
    this.dropped = local.context().counter("store.keys-handed-over");
  }

  /** Goes through the strays once more, but ever less often while their holders take none. */
  public void onCycle() {
    if ((heldRanges.held().isEmpty() && !heldRanges.hasNoPlace())
        || firstStrays(Span.ALL) == null) {
      fruitless = 0;
      pause = 0;
    } else if (--pause <= 0) {
      pause = Math.min(LONGEST_PAUSE_CYCLES, 1 << Math.min(fruitless++ / 2, Byte.SIZE));
      due.clear();
      for (int i = 0; i < SECTORS.size(); i++) {
        due.add(SECTORS.get((turn + i) % SECTORS.size()));
      }
      proceed();
    }
  }

  private void proceed() {
    while (!due.isEmpty() && busy.size() < Math.max(1, pace.of(SECTORS.size()))) {
      Span sector = due.remove();
      turn = (turn + 1) % SECTORS.size();
      if (busy.add(sector)) {
        shedFrom(sector.first(), sector);
      }
    }
  }

  private void end(Span sector) {
    busy.remove(sector);
    proceed();
  }

  private void shedFrom(long position, Span sector) {
    Span strays = heldRanges.isLeaving() ? null : firstStrays(new Span(position, sector.last()));
    if (strays == null) {
      end(sector);
    } else {
      local.placements().find(strays.first(), to -> shed(strays, to, sector), () -> end(sector));
    }
  }

  /** Returns the span from the first stray in a range to where the held keys begin again. */
  private @Nullable Span firstStrays(Span range) {
    for (Span gap : heldRanges.held().gapsIn(range)) {
      OptionalLong first = local.lineage().firstKept(gap);
      if (first.isPresent()) {
        return new Span(first.getAsLong(), gap.last());
      }
    }
    return null;
  }

  private void shed(Span strays, Placement to, Span sector) {
    Span whole = local.lineage().describable(strays.within(to.span()));
    List<Head> heads = local.index().list(whole, MAX_DROPPED_AT_ONCE);
    Span span =
        heads.size() < MAX_DROPPED_AT_ONCE
            ? whole
            : new Span(whole.first(), heads.get(heads.size() - 1).position());
    Runnable next =
        span.last() >= sector.last() ? () -> end(sector) : () -> shedFrom(span.last() + 1, sector);
    if (heldRanges.isLeaving()
        || to.rankOf(local.context().self()) >= 0
        || to.nodes().stream().anyMatch(local.placements()::isAway)
        || to.nodes().size() < local.settings().copies) {
      next.run();
      return;
    }
    Bequest offer = offers.describe(span);
    long era = heldRanges.era();
    List<Custody> reached = new ArrayList<>();
    Countdown receipts =
        new Countdown(
            to.nodes().size(),
            all -> {
              // Had this node held the span meanwhile, it might have given receipts for it itself.
              if (all
                  && era == heldRanges.era()
                  && !heldRanges.held().overlaps(span)
                  && offer.equals(offers.describe(span))) {
                fruitless = 0;
                passOn(offer, reached);
                drop(span, era, heads, next);
              } else {
                next.run();
              }
            });
    for (Peer holder : to.nodes()) {
      offers.make(
          holder,
          offer,
          answer -> {
            Custody vouched = answer instanceof Taken taken ? taken.vouched() : null;
            if (vouched != null) {
              reached.add(vouched);
            }
            boolean lacksHistory =
                answer instanceof Taken && vouched == null && !offer.pieces().isEmpty();
            receipts.accept(Offers.isTaken(answer) && !lacksHistory);
          });
    }
  }

  /** The history goes first, or after a crash this node would claim one without its entries. */
  private void passOn(Bequest offer, List<Custody> reached) {
    Optional<Custody> oldest = reached.stream().min(Comparator.comparingLong(Custody::generation));
    for (Piece<Custody> piece : offer.pieces()) {
      local.lineage().passOn(piece.span(), oldest.orElse(piece.value()));
    }
  }

  private void drop(Span span, long era, List<Head> heads, Runnable next) {
    local
        .copies()
        .whenNotesSaved(
            saved -> {
              if (saved
                  && !heads.isEmpty()
                  && era == heldRanges.era()
                  && !heldRanges.held().overlaps(span)
                  && local.lineage().carriedWithin(span).isEmpty()) {
                dropped.add(heads.size());
                local.copies().removeAll(heads, all -> next.run());
              } else {
                next.run();
              }
            });
  }
}
