package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.overlay.internal.tman.Message.Sighting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The nodes that one node knows, best first, and those that it has found dead. */
final class RankedView<P> {
  /** After how many cycles without news an entry that is no neighbour is forgotten. */
  private static final int MAX_AGE = 120;

  /** By how many cycles two ages of the same news can differ, through rounding on the way. */
  private static final int AGE_ERROR = 8;

  private static final int MAX_BURIED = 256;
  private static final long NEVER = Long.MIN_VALUE / 2;

  /** A descriptor, when it last left its owner, and when its owner last spoke to this node. */
  static final class Entry<P> {
    final long id;
    final Descriptor<P> descriptor;
    long aliveAt;
    long spokeAt = NEVER;

    Entry(Descriptor<P> descriptor, long aliveAt) {
      this.id = descriptor.id();
      this.descriptor = descriptor;
      this.aliveAt = aliveAt;
    }
  }

  private final ProtocolContext context;
  private final RankingFunction<? super P> ranking;
  private final TManSettings settings;
  private final long cycle;

  /** For each id, the time up to which news of it is void. */
  private final BoundedCache<Long, Long> buried;

  private Descriptor<P> self;
  private List<Entry<P>> entries = new ArrayList<>();

  RankedView(
      ProtocolContext context,
      Descriptor<P> self,
      RankingFunction<? super P> ranking,
      TManSettings settings) {
    this.context = context;
    this.self = self;
    this.ranking = ranking;
    this.settings = settings;
    this.cycle = context.timing().cycle().toNanos();
    this.buried = new BoundedCache<>(MAX_BURIED, context.timing().cycle().multipliedBy(MAX_AGE));
  }

  Descriptor<P> self() {
    return self;
  }

  void setSelf(Descriptor<P> moved) {
    entries = ranked(moved, entries);
    self = moved;
  }

  /** Returns the best entries, in a list that is good until the view changes. */
  List<Entry<P>> entries(int count) {
    return entries.subList(0, Math.min(count, entries.size()));
  }

  List<Descriptor<P>> best(int count) {
    return entries(count).stream().map(entry -> entry.descriptor).toList();
  }

  @Nullable Descriptor<P> find(long id) {
    int at = indexOf(entries, id);
    return at < 0 ? null : entries.get(at).descriptor;
  }

  /** Returns the entries that rank best for a partner. */
  List<Sighting<P>> bestFor(Descriptor<P> partner, int count) {
    long now = context.nanoTime();
    List<Entry<P>> others = new ArrayList<>(entries);
    others.removeIf(entry -> entry.id == partner.id() || isStale(entry, now));
    List<Sighting<P>> best = new ArrayList<>(count);
    for (Entry<P> entry : ranked(partner, others).subList(0, Math.min(count, others.size()))) {
      // Rounded up, so that an entry does not grow younger by being passed around.
      best.add(new Sighting<>(entry.descriptor, (int) ((now - entry.aliveAt) / cycle + 1)));
    }
    return best;
  }

  /** Takes in a sender and what it has heard. If the ranking throws, no entry is added. */
  void merge(@Nullable Descriptor<P> sender, List<Sighting<P>> heard) {
    long now = context.nanoTime();
    List<Entry<P>> merged = new ArrayList<>(entries.size() + heard.size() + 1);
    merged.addAll(entries);
    boolean changed = sender != null && absorb(merged, sender, now, true);
    for (Sighting<P> sighting : heard) {
      if (isCredible(sighting)) {
        changed |= absorb(merged, sighting.descriptor(), now - sighting.age() * cycle, false);
      }
    }
    if (changed) {
      entries = ranked(self, merged);
      trim();
    }
  }

  boolean isCredible(Sighting<P> sighting) {
    long now = context.nanoTime();
    Long voidUntil = buried.get(sighting.descriptor().id(), now);
    return sighting.age() <= MAX_AGE
        && (voidUntil == null || now - sighting.age() * cycle > voidUntil);
  }

  /** Drops an entry, and refuses it until there is news of it from after this moment. */
  void bury(long id) {
    long now = context.nanoTime();
    buried.put(id, now, now);
    if (entries.removeIf(entry -> entry.id == id)) {
      entries = ranked(self, entries);
    }
  }

  void expire() {
    long now = context.nanoTime();
    buried.expire(now);
    entriesFrom(settings.neighbours).removeIf(entry -> isStale(entry, now));
  }

  void clear() {
    entries = new ArrayList<>();
  }

  /** Returns whether the list has gained a descriptor. */
  private boolean absorb(List<Entry<P>> into, Descriptor<P> news, long aliveAt, boolean firstHand) {
    if (news.id() == self.id()) {
      return false;
    }
    int at = indexOf(into, news.id());
    Entry<P> held = at < 0 ? null : into.get(at);
    Entry<P> entry;
    if (held == null) {
      entry = new Entry<>(news, aliveAt);
      into.add(entry);
    } else if (held.descriptor.equals(news)) {
      entry = held;
      entry.aliveAt = Math.max(entry.aliveAt, aliveAt);
    } else if (replaces(news, aliveAt, held)) {
      entry = new Entry<>(news, aliveAt);
      into.set(at, entry);
      // The new version may be trimmed away, and the old one must not return in its place.
      buried.put(news.id(), aliveAt, context.nanoTime());
    } else {
      return false;
    }
    if (firstHand) {
      entry.spokeAt = aliveAt;
    }
    return entry != held;
  }

  /** Clearly fresher news wins whatever its version, so that no false version lasts. */
  private boolean replaces(Descriptor<P> news, long aliveAt, Entry<P> held) {
    return Math.abs(aliveAt - held.aliveAt) > AGE_ERROR * cycle
        ? aliveAt > held.aliveAt
        : news.supersedes(held.descriptor);
  }

  private void trim() {
    int limit = Math.max(settings.viewLimit, settings.neighbours);
    if (entries.size() > limit && settings.capped) {
      entriesFrom(limit).clear();
    } else if (entries.size() > limit) {
      entriesFrom(Math.min(limit, settings.vicinity()))
          .sort(Comparator.comparingLong(entry -> -entry.aliveAt));
      entriesFrom(limit).clear();
      entries = ranked(self, entries);
    }
  }

  private List<Entry<P>> entriesFrom(int rank) {
    return entries.subList(Math.min(rank, entries.size()), entries.size());
  }

  private boolean isStale(Entry<P> entry, long now) {
    return now - entry.aliveAt >= MAX_AGE * cycle;
  }

  private List<Entry<P>> ranked(Descriptor<P> base, List<Entry<P>> candidates) {
    List<P> profiles = new ArrayList<>(candidates.size());
    candidates.forEach(entry -> profiles.add(entry.descriptor.profile));
    int[] order = ranking.rank(base.profile, profiles);
    boolean[] seen = new boolean[candidates.size()];
    List<Entry<P>> ranked = new ArrayList<>(seen.length);
    for (int index : order) {
      if (index >= 0 && index < seen.length && !seen[index]) {
        seen[index] = true;
        ranked.add(candidates.get(index));
      }
    }
    if (order.length != seen.length || ranked.size() != seen.length) {
      throw new IllegalStateException("a ranking must return each candidate's index once");
    }
    return ranked;
  }

  private static <P> int indexOf(List<Entry<P>> entries, long id) {
    for (int i = 0; i < entries.size(); i++) {
      if (entries.get(i).id == id) {
        return i;
      }
    }
    return -1;
  }
}
