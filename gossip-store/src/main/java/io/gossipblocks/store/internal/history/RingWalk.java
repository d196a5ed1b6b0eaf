package io.gossipblocks.store.internal.history;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.WholeRing;
import io.gossipblocks.store.internal.copies.Countdown;
import io.gossipblocks.store.internal.entry.Spans;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Visits every other node of the ring once. One line of lookups goes clockwise from a position,
 * where earlier holders are; the longer it takes, the more lines join in at random places.
 */
public final class RingWalk {
  private static final int MAX_LINES = 32;

  private final Local local;
  private final long from;
  private final BiConsumer<Peer, Runnable> visitor;
  private final Consumer<Boolean> then;
  private final Spans covered = new Spans();
  private final Set<Peer> visited = new LinkedHashSet<>();
  private final Set<Long> lookingUp = new LinkedHashSet<>();
  private int lines = 1;
  private boolean stopped;

  /**
   * @param visitor is given each node, and a task to run when it has finished with it
   * @param then learns whether the walk came round, or a lookup failed
   */
  public RingWalk(
      Local local, long from, BiConsumer<Peer, Runnable> visitor, Consumer<Boolean> then) {
    this.local = local;
    this.from = from;
    this.visitor = visitor;
    this.then = then;
    visited.add(local.context().self());
  }

  public void proceed() {
    OptionalLong next = covered.firstGapFrom(from);
    if (next.isEmpty() && lookingUp.isEmpty()) {
      end(true);
    }
    for (int tries = lines;
        tries > 0 && next.isPresent() && !stopped && lookingUp.size() < lines;
        tries--) {
      long position = next.getAsLong();
      if (lookingUp.add(position)) {
        local.placements().findWide(position, around -> visit(position, around), () -> end(false));
      }
      next = covered.firstGapFrom(local.context().random().nextLong());
    }
  }

  /** Ends the walk without a word. */
  public void stop() {
    stopped = true;
  }

  public boolean hasVisited(Peer peer) {
    return visited.contains(peer);
  }

  private void visit(long position, Placement around) {
    if (stopped) {
      return;
    }
    WholeRing ring = local.placements().wholeRing();
    List<Peer> nodes = ring != null ? ring.nodes() : around.nodes();
    covered.add(ring != null || nodes.size() < DhtRouter.MAX_NODES ? Span.ALL : around.span());
    covered.add(Span.of(position));
    List<Peer> fresh = nodes.stream().filter(peer -> !visited.contains(peer)).toList();
    visited.addAll(fresh);
    Countdown all =
        new Countdown(
            fresh.size() + 1,
            any -> {
              lookingUp.remove(position);
              lines = Math.min(lines + 1, MAX_LINES);
              proceed();
            });
    fresh.forEach(peer -> visitor.accept(peer, () -> all.accept(true)));
    all.accept(true);
  }

  private void end(boolean cameRound) {
    if (!stopped) {
      stopped = true;
      then.accept(cameRound);
    }
  }
}
