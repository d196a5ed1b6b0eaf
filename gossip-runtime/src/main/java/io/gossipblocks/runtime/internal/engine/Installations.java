package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.DerivedHandle;
import io.gossipblocks.api.Leave;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Hashing;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's protocols, from their start to their release, and their hooks for leaving. */
final class Installations {
  private static final int MAX_DERIVATIONS = 1000;
  private static final int MAX_REMEMBERED = 256;

  private static final class Hook {
    final Installation owner;
    final Consumer<Leave> action;
    @Nullable Hook older;

    Hook(Installation owner, Consumer<Leave> action, @Nullable Hook older) {
      this.owner = owner;
      this.action = action;
      this.older = older;
    }
  }

  private record Shared(String name, Object handle) {}

  private record Standby(String name, Protocol<?> protocol, @Nullable Standby older) {}

  private final Engine engine;
  private @Nullable Standby standbys;
  private @Nullable Installation newest;
  private @Nullable Hook hooks;
  private int ended;

  /** The handles that were uninstalled last, for as long as somebody could present one. */
  private List<WeakReference<Object>> released = List.of();

  /** The node's own leave, once it has begun. */
  private @Nullable Departure departure;

  Installations(Engine engine) {
    this.engine = engine;
  }

  Context open() {
    Context context = new Context(engine, ended);
    context.older = newest;
    newest = context;
    if (engine.isClosed()) {
      context.end();
    }
    return context;
  }

  <H> H install(Protocol<H> protocol) {
    Context context = open();
    try {
      H handle = protocol.start(context);
      context.handle = handle;
      return handle;
    } catch (RuntimeException | Error e) {
      end(context);
      throw e;
    }
  }

  @SuppressWarnings("unchecked") // Those who share a name share a protocol.
  <H> H shared(String name, Protocol<H> protocol) {
    for (Installation each = newest; each != null; each = each.older) {
      if (each.handle instanceof Shared shared && shared.name().equals(name)) {
        return (H) shared.handle();
      }
    }
    return (H) install(context -> new Shared(name, protocol.start(context))).handle();
  }

  void standBy(String name, Protocol<?> protocol) {
    if (standbyOf((int) Hashing.of(name)) == null) {
      standbys = new Standby(name, protocol, standbys);
    }
  }

  /** Starts the shared protocol that waits for a message on a channel, if there is one. */
  boolean wake(int channel) {
    Standby standby = standbyOf(channel);
    if (standby != null) {
      engine.guard(() -> shared(standby.name(), standby.protocol()));
    }
    return standby != null;
  }

  private @Nullable Standby standbyOf(int channel) {
    Standby each = standbys;
    while (each != null && (int) Hashing.of(each.name()) != channel) {
      each = each.older();
    }
    return each;
  }

  /** Returns those that pass a test, the newest first. */
  List<Installation> where(Predicate<Installation> test) {
    List<Installation> found = new ArrayList<>();
    for (Installation each = newest; each != null; each = each.older) {
      if (test.test(each)) {
        found.add(each);
      }
    }
    return found;
  }

  /** Returns the handle that a protocol here returned, of which this may be a view, or null. */
  private @Nullable Object installedFormOf(Object given) {
    Object handle = given;
    for (int step = 0; step < MAX_DERIVATIONS; step++) {
      Object candidate = handle;
      if (!withHandle(candidate).isEmpty()
          || released.stream().anyMatch(old -> old.refersTo(candidate))) {
        return candidate;
      }
      if (!(handle instanceof DerivedHandle derived)) {
        break;
      }
      handle = derived.derivedFrom();
    }
    return null;
  }

  private List<Installation> withHandle(Object handle) {
    return where(each -> each.handle == handle);
  }

  void declare(Installation dependent, Object given) {
    Object handle = installedFormOf(given);
    if (handle != null) {
      List<Installation> bases = withHandle(handle);
      bases.removeIf(base -> base.departure != null);
      if (bases.isEmpty()) {
        throw new IllegalStateException("a protocol cannot be built on one that is uninstalled");
      }
      bases.forEach(dependent::buildOn);
    }
  }

  CompletableFuture<Void> uninstall(Object given, Duration grace) {
    Object handle = installedFormOf(given);
    if (handle == null) {
      throw new IllegalArgumentException(
          "this " + given.getClass().getName() + " is not installed on this node");
    }
    if (departure != null) {
      return departure.future();
    }
    List<Installation> targets = withHandle(handle);
    CompletableFuture<Void> last = CompletableFuture.allOf();
    for (Installation each :
        where(other -> targets.contains(other) || targets.stream().anyMatch(other::isBuiltOn))) {
      Departure leaving = each.departure != null ? each.departure : new Departure(engine, each);
      each.departure = leaving;
      leaving.limit(grace);
      if (targets.contains(each)) {
        last = CompletableFuture.allOf(last, leaving.future());
      }
    }
    engine.schedule(0, Timer.ONCE, this::proceed);
    return last;
  }

  void leave(Duration grace) {
    if (departure == null) {
      departure = new Departure(engine, null);
      departures().forEach(each -> each.limit(grace));
      departure.proceed();
    }
  }

  private List<Departure> departures() {
    List<Departure> all = new ArrayList<>();
    for (Installation each = newest; each != null; each = each.older) {
      if (each.departure != null) {
        all.add(each.departure);
      }
    }
    if (departure != null) {
      all.add(departure);
    }
    return all;
  }

  /** Takes each step that was waiting for another protocol, or for a job. */
  void proceed() {
    departures().forEach(Departure::proceed);
    for (Installation each : where(Installation::hasEnded)) {
      if ((each.jobs == 0 || !each.hasResources())
          && where(other -> other.isBuiltOn(each)).isEmpty()) {
        release(each);
      }
    }
  }

  void addHook(Installation owner, Consumer<Leave> action) {
    hooks = new Hook(owner, action, hooks);
  }

  /** Removes and returns the last hook of one protocol, or of any if that is null. */
  @Nullable Consumer<Leave> takeHook(@Nullable Installation owner) {
    Hook newer = null;
    for (Hook hook = hooks; hook != null; hook = hook.older) {
      if (owner == null || hook.owner == owner) {
        if (newer == null) {
          hooks = hook.older;
        } else {
          newer.older = hook.older;
        }
        return hook.action;
      }
      newer = hook;
    }
    return null;
  }

  void end(Installation installation) {
    ended++;
    installation.end();
    engine.closeChannelsAndNotesOf(installation);
    Consumer<Leave> unused;
    do {
      unused = takeHook(installation);
    } while (unused != null);
    if (installation.jobs > 0) {
      // A job that never returns must not keep the resources open for ever.
      long patience = engine.settings.timing().deadline().toNanos();
      engine.schedule(patience, Timer.ONCE, () -> release(installation));
    }
    engine.schedule(0, Timer.ONCE, this::proceed);
  }

  private void release(Installation installation) {
    if (installation.isReleasing || engine.isClosed()) {
      return;
    }
    installation.isReleasing = true;
    if (installation.hasResources()) {
      engine.host.runBlocking(
          () -> {
            installation.closeResources();
            engine.submit(() -> unlist(installation));
          });
    } else {
      unlist(installation);
    }
  }

  private void unlist(Installation gone) {
    if (newest == gone) {
      newest = gone.older;
    }
    where(each -> each.older == gone).forEach(each -> each.older = gone.older);
    gone.detach();
    if (gone.handle != null) {
      released =
          Stream.concat(Stream.of(new WeakReference<>(gone.handle)), released.stream())
              .filter(old -> !old.refersTo(null))
              .limit(MAX_REMEMBERED)
              .toList();
    }
    if (gone.departure != null) {
      gone.departure.onReleased();
    }
    engine.schedule(0, Timer.ONCE, this::proceed);
  }

  void endAllBut(@Nullable ProtocolContext spared) {
    where(each -> each != spared).forEach(Installation::end);
  }

  boolean isLeaving() {
    return departure != null;
  }

  /** For any one thread, once the engine has stopped. */
  void closeResources() {
    where(each -> true).forEach(Installation::closeResources);
  }
}
