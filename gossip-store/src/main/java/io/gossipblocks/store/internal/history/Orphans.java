package io.gossipblocks.store.internal.history;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.entry.SpanMap;
import io.gossipblocks.store.internal.entry.Spans;
import io.gossipblocks.store.internal.local.Local;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The held spans whose history this node lacks: since when, and who may have it. */
public final class Orphans {
  private static final Logger LOG = LoggerFactory.getLogger(Orphans.class);

  /** For so long the ring may merely be unsettled: puts wait, and nobody is given up. */
  static final int SETTLING_CYCLES = 5;

  /** For so long a node of the ring that is down or starting may be the one with the history. */
  static final int SILENT_CYCLES = 30;

  private static final int MAX_LEADS = 256;

  /** How far this node can answer for a key of which it has no value. */
  public enum Gap {
    /** It carries the key's history. */
    NONE,
    /** It is looking for the nodes that do. */
    SOUGHT,
    /** It has looked everywhere, and waits for them to return. */
    MISSING
  }

  /** The time is monotonic; the stamp is below that of any write taken since. */
  private record Since(long time, long stamp) {}

  /**
   * What a search of the whole ring has heard.
   *
   * @param unreached those that the ring takes for alive, but that gave no answer at all
   */
  record Poll(long beganAt, boolean allAnswered, Set<Peer> answered, Set<Peer> unreached) {}

  /**
   * It is conclusive if every living node has answered this poll or the one before, and no lead was
   * lost while it ran.
   */
  private record Searched(Poll poll, boolean isConclusive) {}

  private final Local local;
  private final long cycle;
  private final long wait;
  private final SpanMap<Since> since = new SpanMap<>();
  private final SpanMap<Searched> searched = new SpanMap<>();
  private final SpanMap<Boolean> missing = new SpanMap<>();
  private final SpanMap<List<Long>> wanted = new SpanMap<>();
  private final Map<Peer, Spans> leads = new LinkedHashMap<>();
  private final Warnings warnings = new Warnings();
  private long leadLostAt = -1;
  private @Nullable Subscription trouble;

  public Orphans(Local local) {
    this.local = local;
    this.cycle = local.context().timing().cycle().toNanos();
    this.wait = local.settings().waitForHolders().toNanos();
  }

  /** Says how sure this node is that a key has no later entry than this one, or than none. */
  public Gap gapAt(long position, @Nullable Entry entry) {
    Since orphan = since.at(position);
    if (orphan == null) {
      return local.lineage().isWholeAt(position) ? Gap.NONE : Gap.SOUGHT;
    }
    if (entry != null && entry.version().stamp() > orphan.stamp()) {
      return Gap.NONE;
    }
    return isMissing(position, orphan) ? Gap.MISSING : Gap.SOUGHT;
  }

  public boolean overlaps(Span span) {
    return since.first(span, any -> true).isPresent();
  }

  /** Returns whether some of a span has been an orphan for less time than a ring takes to merge. */
  boolean hasRecentIn(Span span) {
    return since.first(span, orphan -> now() - orphan.time() < SILENT_CYCLES * cycle).isPresent();
  }

  List<Span> within(Span span) {
    return since.within(span).stream().map(Piece::span).toList();
  }

  boolean isEmpty() {
    return since.isEmpty();
  }

  /** Returns whether any of the span is a new orphan. */
  boolean add(Span span, List<Long> unheard) {
    List<Span> fresh = since.gapsIn(span);
    Since now = new Since(now(), local.clock().stampNow());
    fresh.forEach(gap -> since.put(gap, now));
    wanted.put(span, unheard);
    return !fresh.isEmpty();
  }

  void remove(Span span) {
    since.remove(span);
    searched.remove(span);
    missing.remove(span);
    wanted.remove(span);
    leads.values().removeIf(spans -> within(Span.ALL).stream().noneMatch(spans::overlaps));
  }

  /** Returns whether the peer is a holder whose entries in the span are lacking. */
  boolean wants(Peer peer, Span span) {
    return wanted.first(span, ids -> ids.contains(peer.id())).isPresent();
  }

  /** Notes a peer that has something of a span, and returns whether that is news. */
  boolean addLead(Peer peer, Span span) {
    if (!overlaps(span) || (leads.size() >= MAX_LEADS && !leads.containsKey(peer))) {
      return false;
    }
    Spans spans = leads.computeIfAbsent(peer, any -> new Spans());
    boolean isNews = !spans.covers(span);
    spans.add(span);
    return isNews;
  }

  /** Forgets a lead that is silent. Only a later search can show that it is gone. */
  void dropLead(Peer peer) {
    Spans spans = leads.remove(peer);
    if (spans != null) {
      leadLostAt = now();
      within(Span.ALL).stream().filter(spans::overlaps).forEach(searched::remove);
    }
  }

  List<Peer> leadsTo(Span span) {
    return leads.entrySet().stream()
        .filter(lead -> lead.getValue().overlaps(span))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Notes that every node of the ring has been asked for a span. */
  void noteSearched(Span span, Poll poll) {
    for (Span orphan : within(span)) {
      boolean answeredBefore =
          searched.gapsIn(orphan).isEmpty()
              && searched.within(orphan).stream()
                  .allMatch(last -> last.value().poll().answered().containsAll(poll.unreached()));
      boolean allHeard = poll.unreached().isEmpty() || answeredBefore;
      searched.put(orphan, new Searched(poll, allHeard && leadLostAt < poll.beganAt()));
    }
  }

  /**
   * Notes that no lead has had the history, so it is missing wherever the search was conclusive.
   */
  void noteLeadsExhausted(Span span) {
    searched.within(span).stream()
        .filter(search -> search.value().isConclusive())
        .forEach(search -> missing.put(search.span(), true));
  }

  /** Returns the parts of a span on which writes need wait no longer for the history. */
  List<Span> openToWrites(Span span) {
    int cycles = local.lineage().isFounded() ? SETTLING_CYCLES : SILENT_CYCLES;
    return since.within(span).stream()
        .filter(piece -> now() - piece.value().time() >= cycles * cycle)
        .map(Piece::span)
        .toList();
  }

  /** Returns the parts of a span for whose holders this node has waited, and looked, enough. */
  List<Span> hopelessAt(long time, Span span) {
    List<Span> hopeless = new ArrayList<>();
    for (Piece<Since> orphan : since.within(span)) {
      for (Piece<Searched> search : searched.within(orphan.span())) {
        Poll poll = search.value().poll();
        long looked = poll.beganAt() - orphan.value().time();
        int cycles = poll.allAnswered() ? SETTLING_CYCLES - 1 : SILENT_CYCLES;
        if (search.value().isConclusive()
            && looked >= cycles * cycle
            && time - orphan.value().time() >= wait) {
          hopeless.add(search.span());
        }
      }
    }
    return hopeless;
  }

  void warnOfGivingUp() {
    local.context().counter("store.arcs-given-up").increment();
    if (warnings.isDue("given up", now())) {
      LOG.warn(
          "Too many holders of some keys have crashed and not returned. Those of their keys that had no other copy now read as absent");
    }
  }

  /** Forgets what is no longer held, and tells the operator while holders are awaited. */
  void review() {
    if (!since.isEmpty()) {
      local.heldRanges().held().gapsIn(Span.ALL).forEach(this::remove);
    }
    boolean waits =
        since.within(Span.ALL).stream()
            .anyMatch(piece -> isMissing(piece.span().first(), piece.value()));
    if (waits && trouble == null) {
      String line =
          "the nodes that held some of the store's keys are down, so a get of those that finds no value fails. Bring them back;"
              + " they are given up after "
              + Checks.describe(Duration.ofNanos(wait))
              + " (waitForHolders)";
      trouble = local.context().reportTrouble(line);
      if (warnings.isDue("missing", now())) {
        LOG.warn("On {}, {}", local.context().self(), line);
      }
    } else if (!waits && trouble != null) {
      trouble.close();
      trouble = null;
    }
  }

  private boolean isMissing(long position, Since orphan) {
    long age = now() - orphan.time();
    return age >= SETTLING_CYCLES * cycle && age < wait && missing.at(position) != null;
  }

  private long now() {
    return local.context().nanoTime();
  }
}
