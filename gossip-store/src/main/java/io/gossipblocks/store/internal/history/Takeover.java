package io.gossipblocks.store.internal.history;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.entry.SpanMap;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.sync.Peers;
import io.gossipblocks.store.internal.sync.Pulls;
import io.gossipblocks.store.internal.sync.SyncMessage.Holding;
import io.gossipblocks.store.internal.sync.SyncMessage.Succeeded;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One try at taking a span over. It pulls from the other holders and the nodes after them, since
 * any of those may have held it before, and from those that a {@link Search} has found. Then the
 * history passes to the present holders, if it is whole.
 */
final class Takeover {
  /** A span with more origins than this is given a single new one. */
  private static final int MAX_ORIGINS = 8;

  private final Local local;
  private final Peers peers;
  private final Orphans orphans;
  private final Consumer<Boolean> then;
  private final Peer self;
  private final long era;
  private final Placement around;
  private final List<Peer> holders;
  private final List<Peer> near;
  private final List<Peer> sources;
  private final Set<Peer> leads;
  private final Canvass canvass;

  /** Tells {@code then} whether it has found new orphans. */
  Takeover(
      Local local,
      Peers peers,
      Pulls pulls,
      Orphans orphans,
      Span span,
      Placement around,
      Consumer<Boolean> then) {
    this.local = local;
    this.peers = peers;
    this.orphans = orphans;
    this.then = then;
    this.self = local.context().self();
    this.era = local.heldRanges().era();
    this.around = around;
    this.holders = around.nodes().stream().limit(local.settings().copies).toList();
    // One that is known to be down counts as silent only if it is a holder.
    this.near =
        around.without(self).stream()
            .filter(node -> !peers.storeless().contains(node))
            .filter(node -> holders.contains(node) || !local.placements().isAway(node))
            .toList();
    this.leads = new LinkedHashSet<>(orphans.leadsTo(span));
    this.sources = Stream.concat(near.stream(), leads.stream()).distinct().toList();
    this.canvass = new Canvass(local, peers.inquiries(), pulls, span, sources, this::conclude);
  }

  void start() {
    canvass.start();
  }

  private void conclude() {
    Span span = canvass.span();
    leads.stream().filter(lead -> !canvass.hasAnswered(lead)).forEach(orphans::dropLead);
    // An acknowledged write is on a quorum of nodes, so all of those but one may be silent.
    int spare = Math.min(Math.max(1, local.settings().writers() - 1), Math.max(0, near.size() - 1));
    if (near.stream().filter(node -> !canvass.hasPulled(node)).count() > spare
        || era != local.heldRanges().era()
        || local.heldRanges().isLeaving()
        || !local.heldRanges().held().covers(span)
        || isOnAnIsland(span)) {
      then.accept(false);
      return;
    }
    SpanMap<Custody> taken = new SpanMap<>();
    boolean newOrphans = false;
    List<Piece<Succession.Verdict>> verdicts =
        Succession.judge(span, words(span), local.settings().mayBeUnheard());
    long generation =
        verdicts.stream().mapToLong(each -> nextGeneration(each.value())).max().orElseThrow();
    long newOrigin = local.context().random().nextLong();
    for (Piece<Succession.Verdict> piece : verdicts) {
      Succession.Verdict verdict = piece.value();
      Custody latest = verdict.latest();
      if (verdict.isWhole() && latest != null) {
        taken.put(piece.span(), Custody.of(latest.origin(), generation, members(latest)));
      } else {
        newOrphans |= orphans.add(piece.span(), verdict.unheard());
        givenUp(piece)
            .forEach(part -> taken.put(part, Custody.of(newOrigin, generation, members(null))));
      }
    }
    if (taken.size() > MAX_ORIGINS && taken.gapsIn(span).isEmpty()) {
      taken.put(span, Custody.of(newOrigin, generation, members(null)));
    }
    take(taken.within(span));
    orphans.openToWrites(span).forEach(open -> local.heldRanges().caughtUp(open, era));
    then.accept(newOrphans);
  }

  /**
   * A newcomer's small ring that lacks an old holder has yet to merge with that one's. Taking the
   * history meanwhile would fork it, and neither side would see the other's writes.
   */
  private boolean isOnAnIsland(Span span) {
    return around.nodes().size() < DhtRouter.MAX_NODES
        && orphans.hasRecentIn(span)
        && leads.stream()
            .anyMatch(
                lead ->
                    around.rankOf(lead) < 0
                        && canvass.hasAnswered(lead)
                        && !peers.acquaintances().isLeaving(lead))
        && local.lineage().within(Span.ALL).isEmpty();
  }

  private List<Succession.Word> words(Span span) {
    List<Succession.Word> words = new ArrayList<>();
    words.add(new Succession.Word(self.id(), true, true, local.lineage().within(span)));
    for (Peer source : sources) {
      Holding holding = canvass.holdingOf(source);
      boolean isFinal = holding == null || !holding.serves() || holders.contains(source);
      words.add(
          new Succession.Word(
              source.id(),
              canvass.hasPulled(source),
              isFinal,
              holding == null ? List.of() : holding.pieces()));
    }
    return words;
  }

  /** Returns the parts of a broken history that begin a new one. */
  private List<Span> givenUp(Piece<Succession.Verdict> broken) {
    if (local.copies().notes().fromOldRelease || peers.acquaintances().hasMetOldRelease()) {
      return List.of(broken.span());
    }
    if (broken.value().isWithinReach() || !leads.containsAll(orphans.leadsTo(broken.span()))) {
      return List.of();
    }
    orphans.noteLeadsExhausted(broken.span());
    List<Span> hopeless = orphans.hopelessAt(local.context().nanoTime(), broken.span());
    hopeless.forEach(any -> orphans.warnOfGivingUp());
    return hopeless;
  }

  private long nextGeneration(Succession.Verdict verdict) {
    Custody latest = verdict.latest();
    boolean goesOn =
        verdict.isWhole() && latest != null && latest.holders().equals(members(latest));
    return verdict.highest() + (goesOn ? 0 : 1);
  }

  /** A holder that has never answered may have no store, and is not waited for later. */
  private List<Long> members(@Nullable Custody latest) {
    List<Long> members = new ArrayList<>();
    for (Peer holder : holders) {
      boolean wasMember =
          latest != null && latest.holders().contains(holder.id()) && near.contains(holder);
      if (holder.id() == self.id()
          || ((canvass.hasAnswered(holder) || wasMember)
              && !peers.acquaintances().isLeaving(holder))) {
        members.add(holder.id());
      }
    }
    return members.stream().distinct().sorted().toList();
  }

  private void take(List<Piece<Custody>> pieces) {
    for (Piece<Custody> piece : pieces) {
      local.lineage().set(piece.span(), piece.value());
      local.heldRanges().caughtUp(piece.span(), era);
      orphans.remove(piece.span());
    }
    List<Piece<Custody>> news = pieces.stream().limit(Custody.MAX_PIECES).toList();
    for (Peer source : sources) {
      Holding holding = canvass.holdingOf(source);
      if (!news.isEmpty()
          && holding != null
          && !holding.carried().isEmpty()
          && canvass.hasPulled(source)
          && !holders.contains(source)) {
        peers.channel().ask(source, id -> new Succeeded(id, news), answer -> {}, () -> {});
      }
    }
  }
}
