package io.gossipblocks.state.internal.replica;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.api.internal.Sequences;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.SharedObjectId.Kind;
import io.gossipblocks.state.internal.crdt.Deltas;
import io.gossipblocks.state.internal.crdt.Entry;
import io.gossipblocks.state.internal.crdt.Fact;
import io.gossipblocks.state.internal.crdt.ObjectId;
import io.gossipblocks.state.internal.crdt.ObjectState;
import io.gossipblocks.state.internal.crdt.Removal;
import io.gossipblocks.state.internal.crdt.Table;
import io.gossipblocks.state.internal.replica.HelpingReference.Outcome;
import java.util.ArrayList;
import java.util.List;

/**
 * This node's copy, which the application's threads and the protocol thread change alike. Beside it
 * lies the join of the deltas that are yet to be flooded, so however hot a key is, one fact waits.
 *
 * <p>Objects end by the wall clock, and each node forgets them by itself. Entries end by the
 * monotonic clock, and become removals, which spread: so a wrong wall clock costs no other node
 * anything, and a host that was suspended is told what has expired.
 */
public final class Replica {
  /** How many objects or entries expire in one change, which others may have to wait for. */
  private static final int BATCH = 1024;

  /** Makes a write's delta. It may run more than once, and on any thread. */
  public interface Mutator {
    List<Fact> deltaFor(ObjectState object, long writer, long now);
  }

  /** An object before and after a write. */
  public record Written(ObjectState before, ObjectState after) {}

  /** Deltas to flood, and whether any was written here. */
  public record Unsent(Table deltas, boolean hasOwn) {
    static final Unsent NONE = new Unsent(Table.EMPTY, false);
  }

  /**
   * The time of day up to which ended objects are forgotten, and the writer that this node is in
   * the objects that expire.
   */
  private record Horizon(long millis, long writer) {
    /** A clock that goes back revives forgotten objects, where a number must not be used twice. */
    Horizon notAfter(long now) {
      return millis <= now ? this : new Horizon(now, Hashing.mix(writer + 1));
    }
  }

  private record State(Table table, Unsent unsent, Horizon horizon, boolean isClosed) {
    State with(Table nextTable, Unsent nextUnsent) {
      return new State(nextTable, nextUnsent, horizon, isClosed);
    }
  }

  private record Applied(Written written, boolean isFirstUnsent, boolean isNew) {}

  private final ProtocolContext context;
  private final Incidents incidents;
  private final Limits limits;
  private final long skew;
  private final long writer;
  private final HelpingReference<State> state;
  private volatile Runnable onWrite = () -> {};
  private boolean hasMetEarlyWindow;

  public Replica(ProtocolContext context, SharedStateSettings settings, Incidents incidents) {
    this.context = context;
    this.incidents = incidents;
    this.limits = new Limits(settings);
    this.skew = settings.clockSkew.toMillis();
    // The random part tells lives apart even if an operator has given two the same identity.
    Peer self = context.self();
    long life = Hashing.mix(Hashing.mix(self.id()) + self.incarnation());
    this.writer = Hashing.mix(life + Sequences.first(context)) ^ context.random().nextLong();
    this.state =
        new HelpingReference<>(new State(Table.EMPTY, Unsent.NONE, new Horizon(0, writer), false));
  }

  /** Sets what runs on the protocol thread after the first write since {@link #takeUnsent}. */
  public void onWrite(Runnable task) {
    onWrite = task;
  }

  /** Returns the time of day, within the range that ends can have. */
  public long now() {
    long latest = ObjectId.LATEST_END - ObjectId.LONGEST_LIFETIME.toMillis();
    return Math.max(0, Math.min(context.wallClockMillis(), latest));
  }

  /** Returns the clock of the entries' deadlines. */
  public long monotonicMillis() {
    return context.nanoTime() / 1_000_000;
  }

  public long horizon() {
    return state.get().horizon().millis();
  }

  /** Returns whether the time of day matters to any object. On the protocol thread. */
  public boolean dependsOnClocks() {
    return hasMetEarlyWindow || !table().ending(0, ObjectId.LATEST_END, 1).isEmpty();
  }

  public boolean isClosed() {
    return state.get().isClosed();
  }

  /** Returns the state, in which no entry is overdue. It may hold objects that have ended. */
  public Table table() {
    long now = monotonicMillis();
    Table table = state.get().table();
    while (!table.overdue(now, 1).isEmpty()) {
      table =
          state.update(
              old -> {
                Table next = old.table().mergeAll(old.table().overdue(now, BATCH));
                return new Outcome<>(old.with(next, old.unsent()), next);
              });
    }
    return table;
  }

  /** Returns an object's present generation, which is empty once it has ended. */
  public ObjectState read(SharedObjectId object) {
    long now = now();
    ObjectId id = ObjectId.of(object, now);
    return id.hasEnded(now) ? ObjectState.empty(id) : table().get(id);
  }

  public Written write(SharedObjectId object, Mutator mutator) {
    table(); // What has expired must not count as present, or against a limit.
    Applied applied;
    try {
      applied = state.update(old -> apply(old, object, mutator));
    } catch (GossipException e) {
      if (e.reason() == GossipException.Reason.OVERLOADED) {
        incidents.warnLater("refused", String.valueOf(e.getMessage()));
      }
      throw e;
    }
    if (applied.isFirstUnsent()) {
      context.submit(onWrite);
    }
    if (applied.isNew()) {
      checkNamesakes(applied.written().after().id());
    }
    return applied.written();
  }

  private Outcome<State, Applied> apply(State old, SharedObjectId object, Mutator mutator) {
    long now = now();
    ObjectId id = ObjectId.of(object, now);
    if (old.isClosed() || id.hasEnded(now)) {
      String cause =
          old.isClosed() ? "the shared state is closed" : "it expired " + object.expiry();
      throw new GossipException(
          GossipException.Reason.CLOSED, "cannot write to " + id + ": " + cause);
    }
    Horizon horizon = old.horizon().notAfter(now);
    ObjectState before = old.table().get(id);
    long as = id.expires() ? horizon.writer() : writer;
    while (before.lastSequence(as) >= Fact.MAX_SEQUENCE) { // Only a faulty peer gets it there.
      as = Hashing.mix(as - 1);
    }
    List<Fact> delta = mutator.deltaFor(before, as, now);
    Table table = old.table().mergeAll(delta);
    ObjectState after = table.get(id);
    limits.check(old.table(), table, before, after);
    Unsent unsent = new Unsent(old.unsent().deltas().mergeAll(delta), true);
    boolean isNew = table.objectCount() > old.table().objectCount();
    return new Outcome<>(
        new State(table, unsent, horizon, false),
        new Applied(new Written(before, after), !old.unsent().hasOwn(), isNew));
  }

  /**
   * Merges a peer's facts in one step, and returns whether any was news. It leaves out the windows
   * that are more than a clock skew away, or a clock that is an hour ahead would fill every node
   * with an hour of them. Repair brings such a window if its time comes.
   *
   * @param forwards whether to flood the news
   */
  public boolean merge(List<Fact> offered, boolean forwards) {
    long soon = now() + skew;
    List<Fact> facts = offered.stream().filter(fact -> fact.object().hasBegun(soon)).toList();
    hasMetEarlyWindow |= facts.size() < offered.size();
    Table before = state.get().table();
    if (facts.stream().noneMatch(before::isNews)) {
      return false;
    }
    List<Fact> news = state.update(old -> merge(old, facts, forwards));
    news.stream()
        .map(Fact::object)
        .filter(id -> !before.has(id))
        .distinct()
        .forEach(this::checkNamesakes);
    return !news.isEmpty();
  }

  private static Outcome<State, List<Fact>> merge(State old, List<Fact> facts, boolean forwards) {
    Table table = old.table();
    List<Fact> news = new ArrayList<>();
    for (Fact fact : facts) {
      if (!old.isClosed()
          && !fact.object().hasEnded(old.horizon().millis())
          && table.isNews(fact)) {
        news.add(fact);
        table = table.merge(fact);
      }
    }
    for (Fact fact : news) {
      if (fact instanceof Entry entry && entry.object().kind() == Kind.MAP) {
        table = table.mergeAll(Deltas.removeLosers(table.get(entry.object()), entry.key()));
      }
    }
    Table unsent = old.unsent().deltas();
    if (forwards) {
      unsent = unsent.mergeAll(news);
      if (news.stream().anyMatch(Removal.class::isInstance)) {
        // The removal of an overwritten entry must not travel on without its successor.
        unsent = unsent.mergeAll(facts.stream().filter(Entry.class::isInstance).toList());
      }
    }
    return new Outcome<>(old.with(table, new Unsent(unsent, old.unsent().hasOwn())), news);
  }

  public Unsent takeUnsent() {
    return state.update(old -> new Outcome<>(old.with(old.table(), Unsent.NONE), old.unsent()));
  }

  /**
   * Forgets some of the objects that ended a clock skew ago, and returns whether that was all.
   * Those that a peer has forgotten go as soon as they have ended here, so that nodes whose clocks
   * are within the skew compare the same objects.
   */
  public boolean forgetEnded(long peersHorizon) {
    return state.update(
        old -> {
          long now = now();
          Horizon last = old.horizon().notAfter(now);
          long millis = Math.max(last.millis(), Math.max(now - skew, Math.min(now, peersHorizon)));
          Table table = old.table();
          List<ObjectState> ended = table.ending(0, millis, BATCH);
          for (ObjectState object : ended) {
            table = table.without(object);
          }
          Horizon horizon = new Horizon(millis, last.writer());
          return new Outcome<>(
              new State(table, old.unsent(), horizon, old.isClosed()), ended.size() < BATCH);
        });
  }

  /** Refuses writes and merges from now on, so that a peer can take all that there is. */
  public void close() {
    state.update(
        old -> new Outcome<>(new State(old.table(), old.unsent(), old.horizon(), true), true));
  }

  private void checkNamesakes(ObjectId id) {
    for (Kind kind : Kind.values()) {
      ObjectId other = new ObjectId(id.name(), kind, id.window(), id.end());
      if (kind != id.kind() && state.get().table().has(other)) {
        incidents.warnLater(
            "kind-conflicts", id + " and " + other + " are separate objects. Give them two names");
      }
    }
  }
}
