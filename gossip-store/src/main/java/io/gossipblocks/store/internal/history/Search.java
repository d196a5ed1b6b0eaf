package io.gossipblocks.store.internal.history;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.sync.Peers;
import io.gossipblocks.store.internal.sync.SyncMessage.Horizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Inquiry;
import io.gossipblocks.store.internal.sync.SyncMessage.Report;
import io.gossipblocks.store.internal.sync.SyncMessage.Standing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Looks all over the ring for the nodes that have something of this node's {@link Orphans}. After
 * many joins they can be anywhere. Seekers pass on whom they have found, so that a few old nodes
 * among thousands of new ones are soon known to all.
 *
 * <p>If no node has heard of a history, the store is new. Only the first node from position 0 on
 * looks for that proof, and founds it; the others learn of it there.
 */
final class Search {
  /** After a search that finds nothing, the next waits so many cycles, and then twice as long. */
  private static final int FIRST_PAUSE_CYCLES = Orphans.SETTLING_CYCLES - 1;

  private static final int MOST_DOUBLINGS = 4;

  /** While requests queue, a search is followed by a rest of up to so many times its length. */
  private static final int MOST_RESTS = 4;

  /** Member lists that start together are islands at first, each of which would found a store. */
  private static final int CYCLES_STILL_TO_FOUND = 2;

  private static final int MOST_CYCLES_TO_FOUND = 8;

  private final Local local;
  private final Peers peers;
  private final Orphans orphans;
  private final Consumer<Span> onNews;
  private final long cycle;
  private @Nullable Sweep sweep;
  private boolean polling;
  private long dueAt;
  private long restsUntil;
  private long ringChangedAt;
  private long blankSince = -1;
  private long cursor = Long.MIN_VALUE;
  private int fruitless;

  /** Tells {@code onNews} of each span that is worth another try. */
  Search(Local local, Peers peers, Orphans orphans, Consumer<Span> onNews) {
    this.local = local;
    this.peers = peers;
    this.orphans = orphans;
    this.onNews = onNews;
    this.cycle = local.context().timing().cycle().toNanos();
  }

  /** Makes the next search due at once. */
  void hurry() {
    dueAt = 0;
    fruitless = 0;
  }

  /** Cuts a long pause short, since the ring may have gained the node that is sought. */
  void onRingChange() {
    ringChangedAt = now();
    dueAt = Math.min(dueAt, now() + 2 * FIRST_PAUSE_CYCLES * cycle);
  }

  void proceed() {
    if (sweep != null || polling || orphans.isEmpty() || now() < Math.max(dueAt, restsUntil)) {
      return;
    }
    blankSince = blankSince < 0 ? now() : blankSince;
    if (local.lineage().isFounded() || hasWaitedForFounder()) {
      begin();
    } else {
      polling = true;
      local.placements().findWide(0, this::askFounder, () -> polling = false);
    }
  }

  /** Returns whether it is asking for a history of which no node has heard yet. */
  boolean awaitsFounding() {
    return !local.lineage().isFounded()
        && !orphans.isEmpty()
        && blankSince >= 0
        && !hasWaitedForFounder();
  }

  private boolean hasWaitedForFounder() {
    return now() - blankSince >= Orphans.SILENT_CYCLES * cycle;
  }

  private boolean mayBeAnIsland() {
    return local.placements().wholeRing() != null
        && local.context().expectsPeers()
        && now() - ringChangedAt < CYCLES_STILL_TO_FOUND * cycle
        && now() - blankSince < MOST_CYCLES_TO_FOUND * cycle;
  }

  private void askFounder(Placement first) {
    Peer self = local.context().self();
    Peer founder =
        first.nodes().stream()
            .filter(node -> !peers.storeless().contains(node))
            .findFirst()
            .orElse(self);
    if (founder.id() == self.id()) {
      polling = false;
      begin();
      return;
    }
    peers
        .inquiries()
        .ask(
            founder,
            List.of(),
            answer -> {
              polling = false;
              if (local.lineage().isFounded()) {
                peers.acquaintances().hint(founder);
                proceed();
              } else {
                pause(local.context().timing().roundTrip().toNanos());
              }
            });
  }

  private void begin() {
    List<Span> spans = new ArrayList<>(orphans.within(new Span(cursor, Long.MAX_VALUE)));
    if (cursor != Long.MIN_VALUE) {
      spans.addAll(orphans.within(new Span(Long.MIN_VALUE, cursor - 1)));
    }
    cursor =
        spans.size() > Inquiry.MAX_SPANS ? spans.get(Inquiry.MAX_SPANS).first() : Long.MIN_VALUE;
    if (!spans.isEmpty()) {
      sweep = new Sweep(List.copyOf(spans.subList(0, Math.min(spans.size(), Inquiry.MAX_SPANS))));
      sweep.start();
    }
  }

  private void pause(long nanos) {
    dueAt = now() + nanos;
    local.context().after(Duration.ofNanos(nanos), this::proceed);
  }

  private long now() {
    return local.context().nanoTime();
  }

  /** One search. It ends when each span has a new lead, or when everybody has been asked. */
  private final class Sweep {
    private final List<Span> spans;
    private final Set<Span> open;
    private final Set<Peer> asked = new LinkedHashSet<>(List.of(local.context().self()));
    private final Set<Peer> silent = new LinkedHashSet<>();
    private final Set<Peer> answered = new LinkedHashSet<>();
    private final Set<Peer> unreached = new LinkedHashSet<>();
    private final Set<Peer> serving = new LinkedHashSet<>();
    private final long beganAt = now();
    private final RingWalk walk;
    private int unanswered;
    private boolean cameRound;
    private boolean ended;

    Sweep(List<Span> spans) {
      this.spans = spans;
      this.open = new LinkedHashSet<>(spans);
      this.walk = new RingWalk(local, spans.get(0).last(), this::ask, this::onWalked);
    }

    void start() {
      unanswered++;
      follow(peers.acquaintances().hint());
      peers.acquaintances().seeds().forEach(this::follow);
      walk.proceed();
    }

    private void follow(@Nullable Peer hint) {
      if (hint != null) {
        ask(hint, () -> {});
      }
    }

    private void ask(Peer peer, Runnable done) {
      if (ended || !asked.add(peer) || skipsAsStoreless(peer)) {
        done.run();
        return;
      }
      unanswered++;
      peers
          .inquiries()
          .ask(
              peer,
              spans,
              answer -> {
                (answer != null ? answered : unreached).add(peer);
                if (answer instanceof Report report) {
                  take(peer, report);
                } else if (!(answer instanceof Horizon)) {
                  silent.add(peer);
                }
                done.run();
                countDown();
              });
    }

    /** An overloaded store looks like none for a while, and may be the one that is sought. */
    private boolean skipsAsStoreless(Peer peer) {
      boolean isStoreless = peers.storeless().contains(peer);
      if (isStoreless && !peers.storeless().hasLongBeenSilent(peer)) {
        unreached.add(peer);
      }
      return isStoreless;
    }

    private void take(Peer peer, Report report) {
      if (report.standing() == Standing.SERVING && report.founded()) {
        serving.add(peer);
      }
      for (int i = 0; i < spans.size(); i++) {
        Span span = spans.get(i);
        boolean keeps = (report.kept() >>> i & 1) != 0;
        if ((keeps || orphans.wants(peer, span)) && orphans.addLead(peer, span)) {
          open.remove(span);
          if (keeps) {
            peers.acquaintances().hint(peer);
          }
          onNews.accept(span);
        }
      }
      open.removeIf(span -> !orphans.overlaps(span));
      if (open.isEmpty()) {
        end(local.context().timing().roundTrip().toNanos());
      } else {
        follow(report.hint());
      }
    }

    private void onWalked(boolean whole) {
      cameRound = whole;
      countDown();
    }

    private void countDown() {
      if (--unanswered > 0 || ended) {
        return;
      }
      // A node that serves and is not on this ring is on another, which has yet to merge with it.
      boolean allAnswered =
          silent.stream().noneMatch(walk::hasVisited)
              && serving.stream().allMatch(walk::hasVisited);
      boolean isProven = (allAnswered && !mayBeAnIsland()) || hasWaitedForFounder();
      if (cameRound && !local.lineage().isFounded() && isProven) {
        local.lineage().found();
      } else if (cameRound && local.lineage().isFounded()) {
        unreached.removeIf(peer -> !walk.hasVisited(peer) || local.placements().isAway(peer));
        Orphans.Poll poll = new Orphans.Poll(beganAt, allAnswered, answered, unreached);
        open.forEach(span -> orphans.noteSearched(span, poll));
      }
      // A walk that fails may have met an overloaded ring, which the next must not keep so.
      boolean backsOff = local.lineage().isFounded() && (!cameRound || cursor == Long.MIN_VALUE);
      end(backsOff ? (FIRST_PAUSE_CYCLES * cycle) << Math.min(fruitless++, MOST_DOUBLINGS) : cycle);
      open.forEach(onNews);
    }

    private void end(long pause) {
      if (!ended) {
        ended = true;
        walk.stop();
        sweep = null;
        restsUntil = now() + peers.channel().pace().slack(MOST_RESTS) * (now() - beganAt);
        pause(pause);
      }
    }
  }
}
