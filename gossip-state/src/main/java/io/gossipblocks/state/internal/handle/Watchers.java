package io.gossipblocks.state.internal.handle;

import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Throttle;
import io.gossipblocks.state.Expiry;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.internal.crdt.ObjectId;
import io.gossipblocks.state.internal.crdt.ObjectState;
import io.gossipblocks.state.internal.crdt.Table;
import io.gossipblocks.state.internal.replica.Replica;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The application's listeners. Changes are found by comparing snapshots, so a write records nothing
 * for them. An object's listener is only woken, and compares on its own thread with what it saw
 * last: at most one event waits for it, and none is ever dropped.
 */
final class Watchers {
  /** Words the difference between two versions of an object. */
  interface Narrator<C> {
    /** Returns null if a reader sees none, unless an event is due anyway. */
    @Nullable C changeBetween(ObjectState before, ObjectState after, boolean isDue);
  }

  private final ProtocolContext context;
  private final Replica replica;
  private final String name;
  private final Throttle throttle;
  private final Map<SharedObjectId, Set<Watcher<?>>> byObject = new LinkedHashMap<>();
  private final Set<PrefixWatcher> byPrefix = new LinkedHashSet<>();

  /** The state when the listeners were last told, and the time of day; empty without listeners. */
  private Table told = Table.EMPTY;

  private long toldAt;

  Watchers(ProtocolContext context, Replica replica, String name) {
    this.context = context;
    this.replica = replica;
    this.name = name;
    this.throttle = new Throttle(context, context.timing().roundTrip().dividedBy(50), this::tell);
    context.every(context.timing().cycle(), this::onCycle);
  }

  void onChange() {
    if (hasListeners()) {
      throttle.request();
    }
  }

  /** Any thread. */
  <C> Subscription add(
      SharedObjectId object,
      Narrator<C> narrator,
      boolean tellsPresent,
      Consumer<? super C> listener) {
    Watcher<C> watcher = new Watcher<>(object, narrator, tellsPresent, listener);
    return register(
        watcher.wakeUps.add(ignored -> watcher.catchUp()),
        () -> {
          byObject.computeIfAbsent(object, key -> new LinkedHashSet<>()).add(watcher);
          watcher.wake();
        },
        () ->
            byObject.computeIfPresent(
                object, (key, all) -> all.remove(watcher) && all.isEmpty() ? null : all));
  }

  /** Any thread. */
  Subscription add(String prefix, Consumer<? super SharedObjectId> listener) {
    PrefixWatcher watcher = new PrefixWatcher(prefix, context.listeners(name));
    Table atCall = replica.table();
    long calledAt = replica.now();
    return register(
        watcher.events().add(objects -> objects.forEach(listener)),
        () -> {
          byPrefix.add(watcher);
          watcher.tell(changedSince(atCall, calledAt, told, toldAt));
        },
        () -> byPrefix.remove(watcher));
  }

  private Subscription register(Subscription delivery, Runnable enter, Runnable withdraw) {
    context.submit(
        () -> {
          tell();
          enter.run();
        });
    return () -> {
      delivery.close();
      context.submit(withdraw);
    };
  }

  private boolean hasListeners() {
    return !byObject.isEmpty() || !byPrefix.isEmpty();
  }

  /** Time alone ends entries and objects, and begins windows. */
  private void onCycle() {
    tell();
    if (!hasListeners()) {
      told = Table.EMPTY;
    }
    byObject.forEach(
        (object, watchers) -> {
          if (!object.expiry().equals(Expiry.never())) {
            long fingerprint = replica.read(object).fingerprint();
            watchers.stream()
                .filter(each -> each.seen.fingerprint() != fingerprint)
                .forEach(Watcher::wake);
          }
        });
  }

  private void tell() {
    Table table = replica.table();
    long now = replica.now();
    if (hasListeners()) {
      Set<SharedObjectId> changed = changedSince(told, toldAt, table, now);
      for (SharedObjectId object : changed) {
        byObject.getOrDefault(object, Collections.emptySet()).forEach(Watcher::wake);
      }
      byPrefix.forEach(watcher -> watcher.tell(changed));
    }
    told = table;
    toldAt = now;
  }

  private static Set<SharedObjectId> changedSince(Table old, long then, Table table, long now) {
    Set<SharedObjectId> changed = new LinkedHashSet<>();
    old.ending(then, now, Integer.MAX_VALUE).forEach(ended -> changed.add(ended.id().describe()));
    for (ObjectId id : table.objectsThatDiffer(old)) {
      if (!id.hasEnded(now)) {
        changed.add(id.describe());
      }
    }
    return changed;
  }

  private record PrefixWatcher(String prefix, Listeners<List<SharedObjectId>> events) {
    void tell(Set<SharedObjectId> changed) {
      List<SharedObjectId> matching =
          changed.stream().filter(object -> object.name().startsWith(prefix)).toList();
      if (!matching.isEmpty()) {
        events.publish(matching);
      }
    }
  }

  private final class Watcher<C> {
    private final SharedObjectId object;
    private final Narrator<C> narrator;
    private final Consumer<? super C> listener;
    private final Listeners<Boolean> wakeUps = context.listeners(name);
    private final AtomicBoolean isWoken = new AtomicBoolean();
    private volatile ObjectState seen;
    private volatile boolean isDue;

    Watcher(
        SharedObjectId object,
        Narrator<C> narrator,
        boolean tellsPresent,
        Consumer<? super C> listener) {
      this.object = object;
      this.narrator = narrator;
      this.listener = Objects.requireNonNull(listener, "listener");
      this.isDue = tellsPresent;
      ObjectState present = replica.read(object);
      this.seen = tellsPresent ? ObjectState.empty(present.id()) : present;
    }

    void wake() {
      if (!isWoken.getAndSet(true)) {
        wakeUps.publish(true);
      }
    }

    /** On the listener's thread. */
    void catchUp() {
      isWoken.set(false);
      ObjectState present = replica.read(object);
      C change = narrator.changeBetween(seen, present, isDue);
      seen = present;
      isDue = false;
      if (change != null) {
        listener.accept(change);
      }
    }
  }
}
