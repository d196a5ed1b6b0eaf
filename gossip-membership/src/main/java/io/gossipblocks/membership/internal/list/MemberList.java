package io.gossipblocks.membership.internal.list;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.DigestTree;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Warnings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One node's records. Those of the live, and of those who are away and keep their place, are
 * listed: they are in the digest, and so are repaired. The others are tombstones for a time, which
 * only refute old news and are never exchanged in bulk.
 */
public final class MemberList {
  /** The most records that are listed. */
  public static final int MAX_MEMBERS = 20_000;

  public static final int TOMBSTONE_CYCLES = 300;

  private static final Logger LOG = LoggerFactory.getLogger(Members.class);

  /** Hears each change of the listed records, on the protocol thread. */
  public interface Observer {
    /** The old one is null if it was not listed, and the new one may be a tombstone. */
    void onChange(@Nullable MemberRecord old, MemberRecord now);
  }

  private final ProtocolContext context;
  private final Duration retention;
  private final Counter refused;
  private final Warnings warnings = new Warnings();
  private final BoundedCache<Long, MemberRecord> tombstones;
  private final Map<Long, Long> awayUntil = new LinkedHashMap<>();
  private final List<Observer> observers = new CopyOnWriteArrayList<>();
  private volatile DigestTree<MemberRecord> listed = DigestTree.empty();
  private long nextExpiry = Long.MAX_VALUE;
  private int alive;

  public MemberList(ProtocolContext context, Duration retention, Counter refused) {
    this.context = context;
    this.retention = retention;
    this.refused = refused;
    this.tombstones =
        new BoundedCache<>(MAX_MEMBERS, context.timing().cycle().multipliedBy(TOMBSTONE_CYCLES));
  }

  /** Any thread. */
  public void observe(Observer observer) {
    observers.add(observer);
  }

  /** Any thread. */
  public void forget(Observer observer) {
    observers.remove(observer);
  }

  /** Returns a snapshot. Any thread. */
  public DigestTree<MemberRecord> listed() {
    return listed;
  }

  /** Returns an id's listed record. Any thread. */
  public @Nullable MemberRecord get(long id) {
    return listed.find(MemberRecord.positionOf(id), record -> true);
  }

  public @Nullable MemberRecord tombstone(long id) {
    return tombstones.get(id, context.nanoTime());
  }

  /** Returns how many are alive and not suspected, perhaps with this node. */
  public int alive() {
    return alive;
  }

  public int away() {
    return awayUntil.size();
  }

  /** Returns how much longer a member that is away keeps its place, and 0 for any other. */
  public long remainingMillis(MemberRecord record) {
    Long until = record.state().isAway() ? awayUntil.get(record.id()) : null;
    return until == null ? 0 : Math.max(0, until - context.nanoTime()) / 1_000_000;
  }

  /** Takes a record that was made here. */
  public void put(MemberRecord record) {
    put(record, retention.toMillis());
  }

  /** Takes a record in the place of its id's, and returns false if the list is full. */
  public boolean put(MemberRecord record, long remainingMillis) {
    long now = context.nanoTime();
    long keptMillis = record.state().isAway() ? Math.min(remainingMillis, retention.toMillis()) : 0;
    MemberRecord old = get(record.id());
    boolean isListed = record.isLive() || keptMillis > 0;
    if (isListed && old == null && record.id() != context.self().id() && !makeRoom(record)) {
      return false;
    }
    if (old != null && old.state().isAway()) {
      awayUntil.remove(record.id());
    }
    if (keptMillis > 0) {
      awayUntil.put(record.id(), now + keptMillis * 1_000_000);
      nextExpiry = Math.min(nextExpiry, now + keptMillis * 1_000_000);
    }
    if (isListed) {
      tombstones.remove(record.id());
      listed = listed.put(old, record);
    } else {
      tombstones.put(record.id(), record.withTags(Tags.NONE), now);
      if (old == null) {
        return true;
      }
      listed = listed.remove(old);
    }
    alive += (record.isAlive() ? 1 : 0) - (old != null && old.isAlive() ? 1 : 0);
    for (Observer observer : observers) {
      observer.onChange(old, record);
    }
    return true;
  }

  /** Unlists those whose time away is up. */
  public void expire() {
    long now = context.nanoTime();
    tombstones.expire(now);
    if (now >= nextExpiry) {
      List<Long> due = awayUntil.keySet().stream().filter(id -> isDue(id, now)).toList();
      due.forEach(this::unlist);
      nextExpiry = awayUntil.values().stream().min(Long::compare).orElse(Long.MAX_VALUE);
    }
  }

  /** Returns the next that are alive after a member, by position and round the ring. */
  public List<MemberRecord> successors(long id, int count) {
    List<MemberRecord> found = new ArrayList<>();
    Predicate<MemberRecord> collect =
        record -> {
          if (record.isAlive() && record.id() != id) {
            found.add(record);
          }
          return found.size() < count;
        };
    long position = MemberRecord.positionOf(id);
    if (listed.visit(new Span(position, Long.MAX_VALUE), collect)) {
      listed.visit(new Span(Long.MIN_VALUE, position), collect);
    }
    return found;
  }

  /** Returns up to {@code count} distinct random other members that are alive. */
  public List<Peer> randomAlive(int count) {
    DigestTree<MemberRecord> tree = listed;
    RandomGenerator random = context.random();
    Predicate<MemberRecord> isWanted = each -> each.isAlive() && each.id() != context.self().id();
    List<Peer> chosen = new ArrayList<>();
    if (alive > 2 * count && alive > tree.size() / 8) {
      while (chosen.size() < count) {
        MemberRecord record = tree.get(random.nextInt(tree.size()));
        if (isWanted.test(record) && !chosen.contains(record.peer())) {
          chosen.add(record.peer());
        }
      }
      return chosen;
    }
    tree.visit(Span.ALL, record -> !isWanted.test(record) || chosen.add(record.peer()));
    int wanted = Math.min(count, chosen.size());
    for (int i = 0; i < wanted; i++) {
      Collections.swap(chosen, i, random.nextInt(i, chosen.size()));
    }
    return new ArrayList<>(chosen.subList(0, wanted));
  }

  private boolean isDue(long id, long now) {
    return awayUntil.getOrDefault(id, now) <= now;
  }

  private void unlist(long id) {
    put(Objects.requireNonNull(get(id)), 0);
  }

  /** A live member takes the place of the one that has been away for longest. */
  private boolean makeRoom(MemberRecord record) {
    if (listed.size() < MAX_MEMBERS) {
      return true;
    }
    refused.increment();
    if (warnings.isDue("full", context.nanoTime())) {
      LOG.warn("The member list is at its limit of {}, and leaves members out", MAX_MEMBERS);
    }
    if (!record.isLive() || awayUntil.isEmpty()) {
      return false;
    }
    unlist(awayUntil.keySet().iterator().next());
    return true;
  }
}
