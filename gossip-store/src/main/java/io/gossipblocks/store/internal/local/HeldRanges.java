package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.WholeRing;
import io.gossipblocks.store.internal.entry.SpanMap;
import io.gossipblocks.store.internal.entry.Spans;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The spans that this node must hold, with whom, and on which of them it has caught up: has pulled,
 * since it became their holder, what the nodes around had.
 */
public final class HeldRanges {
  /** After a pause longer than both of these, the ring may have gone on without this node. */
  private static final int PAUSE_CYCLES = 3;

  private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(2);

  private final ProtocolContext context;
  private final DhtRouter router;

  private final Placements placements;
  private final Quorums quorums;
  private final long longestPause;
  private final Set<Long> lookingUp = new LinkedHashSet<>();
  private List<Placement> arcs = List.of();
  private SpanMap<Placement> byPosition = new SpanMap<>();
  private List<Peer> fellows = List.of();
  private final Map<Long, SpanMap<Boolean>> shared = new HashMap<>();
  private List<Peer> newcomers = List.of();
  private Spans held = new Spans();
  private Spans caughtUp = new Spans();
  private Runnable onChange = () -> {};
  private long refreshedAt;
  private long ringVersion;
  private long era;
  private boolean leaving;

  HeldRanges(ProtocolContext context, DhtRouter router, Placements placements, Quorums quorums) {

    this.context = context;
    this.router = router;

    this.placements = placements;
    this.quorums = quorums;
    this.longestPause =
        Math.max(PAUSE_CYCLES * context.timing().cycle().toNanos(), SHORTEST_PAUSE.toNanos());
  }

  public void onChange(Runnable listener) {
    onChange = listener;
  }

  /** Walks back from each of this node's positions, over the arcs whose holders include it. */
  public void refresh() {
    if (wasPaused()) {
      fallBehind();
    }
    refreshedAt = context.nanoTime();
    WholeRing ring = placements.wholeRing();
    if (ring != null) {
      if (ring.version() == ringVersion) {
        return;
      }
      ringVersion = ring.version();
    }
    List<Placement> found = new ArrayList<>();
    Spans spans = new Spans();
    boolean whole = true;
    for (KeyRange own : router.ranges()) {
      whole &= walkBack(own.upTo().value(), found, spans);
    }
    if (whole && !leaving && !found.equals(arcs)) {
      adopt(found, spans);
    }
  }

  /** Returns whether this node serves a position, and looks again before it says no. */
  public boolean serves(long position) {
    if (!held.contains(position)
        && context.nanoTime() - refreshedAt > context.timing().roundTrip().toNanos() / 10) {
      refresh();
    }
    return !leaving && held.contains(position);
  }

  public boolean isCaughtUp(Span span) {
    return caughtUp.covers(span) && !wasPaused();
  }

  public boolean isCaughtUp() {
    return arcs.stream().allMatch(arc -> caughtUp.covers(arc.span()));
  }

  /** Returns the parts of a span on which this node has not caught up. */
  public List<Span> behindIn(Span span) {
    return caughtUp.gapsIn(span);
  }

  /** Records a catch-up, unless something has happened since it began that it may have missed. */
  public void caughtUp(Span span, long eraAtStart) {
    if (era == eraAtStart && held.covers(span)) {
      caughtUp.add(span);
    }
  }

  /**
   * Takes a peer's answer, and returns whether this node has fallen behind by it. A ring too small
   * for all copies that grows may have been a splinter of a larger one. But a node that cannot hear
   * this one comes and goes for ever, and there is nothing to fetch from it.
   */
  public boolean onAnswer(Peer from) {
    if (!newcomers.contains(from)) {
      return false;
    }
    newcomers = List.of();
    fallBehind();
    return true;
  }

  /** Starts over, as after an absence. */
  public void fallBehind() {
    caughtUp = new Spans();
    era++;
  }

  /** Returns a number that changes whenever this node gives up a span or falls behind. */
  public long era() {
    return era;
  }

  public List<Placement> arcs() {
    return arcs;
  }

  public @Nullable Placement arcAt(long position) {
    return byPosition.at(position);
  }

  public Spans held() {
    return held;
  }

  /** Returns the nodes with which this one shares a span. */
  public List<Peer> fellows() {
    return fellows;
  }

  /** Returns the spans that this node holds with another. */
  public SpanMap<Boolean> sharedWith(Peer fellow) {
    if (shared.isEmpty()) {
      for (Placement arc : arcs) {
        for (Peer holder : arc.without(context.self())) {
          shared.computeIfAbsent(holder.id(), id -> new SpanMap<>()).put(arc.span(), true);
        }
      }
    }
    return shared.getOrDefault(fellow.id(), new SpanMap<>());
  }

  /**
   * Returns whether the ring is known, and has no place for this node, which only uses the store.
   */
  public boolean hasNoPlace() {
    return ringVersion > 0 && arcs.isEmpty();
  }

  /** Returns the fellows and the next node on each side, which is none of them if copies is 1. */
  public List<Peer> neighbours() {
    Set<Peer> neighbours = new LinkedHashSet<>(fellows());
    router.successor().ifPresent(neighbours::add);
    router.predecessor().ifPresent(neighbours::add);
    return List.copyOf(neighbours);
  }

  /** Returns the nodes that the router has as its neighbours at this moment. */
  public List<Peer> linkedPeers() {
    return router.shortLinks();
  }

  public List<Peer> distantPeers() {
    return router.longLinks();
  }

  public void leave() {
    leaving = true;
  }

  public boolean isLeaving() {
    return leaving;
  }

  private boolean walkBack(long from, List<Placement> found, Spans spans) {
    for (long position = from; !spans.contains(position); ) {
      Placement arc = placements.recent(position);
      if (arc == null) {
        lookUp(position);
        return false;
      }
      if (arc.rankOf(context.self()) < 0) {
        break;
      }
      found.add(arc);
      spans.add(arc.span());
      position = arc.span().first() - 1;
    }
    return true;
  }

  private void lookUp(long position) {
    if (lookingUp.add(position)) {
      placements.find(
          position,
          found -> {
            lookingUp.remove(position);
            refresh();
          },
          () -> lookingUp.remove(position));
    }
  }

  private void adopt(List<Placement> found, Spans spans) {
    int holdersBefore = arcs.isEmpty() ? 0 : arcs.get(0).nodes().size();
    int holders = found.isEmpty() ? 0 : found.get(0).nodes().size();
    found.forEach(arc -> quorums.saw(arc.nodes()));
    boolean cutOff = holders == 1 && quorums.isCutOffAlone();
    if (holders > holdersBefore && holdersBefore > 0) {
      List<Peer> before = fellows();
      newcomers =
          found.stream()
              .flatMap(arc -> arc.without(context.self()).stream())
              .filter(node -> !before.contains(node))
              .distinct()
              .toList();
    }
    if (cutOff) {
      fallBehind();
    } else if (!arcs.stream().allMatch(arc -> spans.covers(arc.span()))) {
      caughtUp = caughtUp.within(spans);
      era++;
    }
    arcs = found;
    fellows =
        found.stream().flatMap(arc -> arc.without(context.self()).stream()).distinct().toList();
    shared.clear();
    byPosition = new SpanMap<>();
    found.forEach(arc -> byPosition.put(arc.span(), arc));
    held = spans;
    onChange.run();
  }

  private boolean wasPaused() {
    return context.nanoTime() - refreshedAt > longestPause;
  }
}
