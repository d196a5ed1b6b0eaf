package io.gossipblocks.runtime.internal.engine;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The lifetime of one installed protocol. It runs, perhaps leaves, ends, and is released: once it
 * has ended none of its code runs, and once it is released nothing refers to it.
 */
abstract class Installation {
  private record Resource(AutoCloseable value, @Nullable Resource older) {}

  private record Base(Installation value, @Nullable Base older) {}

  /** What the protocols on a group have in common. The prefix begins their channels' names. */
  record Scope(String prefix, BooleanSupplier expectsPeers) {}

  final Engine engine;
  final int number;
  @Nullable Object handle;

  /** The one that was installed before it. */
  @Nullable Installation older;

  /** Its graceful uninstall, once that has been asked for. */
  @Nullable Departure departure;

  /** How many of its offloaded jobs have not come back. */
  int jobs;

  /** The scope that it has opened, for itself and those built on it. */
  @Nullable Scope opened;

  boolean isReleasing;
  private volatile boolean ended;
  private @Nullable Base bases;
  private @Nullable OwnedEvent newest;
  private @Nullable Resource resources;

  Installation(Engine engine, int number) {
    this.engine = engine;
    this.number = number;
  }

  /** Returns whether it has been uninstalled, or its node has stopped. Any thread. */
  final boolean hasEnded() {
    return ended;
  }

  final void end() {
    ended = true;
    while (newest != null) {
      newest.revoke();
    }
  }

  /** Runs a task on the protocol thread, unless it has ended by then. Any thread. */
  public final void submit(Runnable task) {
    if (!ended) {
      engine.host.submit(() -> run(task));
    }
  }

  final void run(Runnable task) {
    if (!ended) {
      engine.guard(task);
    }
  }

  final Timer schedule(long delay, long period, Runnable task) {
    Timer timer = new Timer(this, period, task);
    if (!ended) {
      // The many short timers are not listed: they let go of an ended protocol when they fall due.
      if (Math.max(delay, period) > engine.cycleNanos) {
        keep(timer);
      }
      engine.host.schedule(timer, delay);
    }
    return timer;
  }

  final void keep(OwnedEvent event) {
    event.older = newest;
    if (newest != null) {
      newest.newer = event;
    }
    newest = event;
  }

  /** Takes an event off the list, if it is there. */
  final void forget(OwnedEvent event) {
    if (event.older != null) {
      event.older.newer = event.newer;
    }
    if (event.newer != null) {
      event.newer.older = event.older;
    } else if (newest == event) {
      newest = event.older;
    }
    event.older = null;
    event.newer = null;
  }

  final void buildOn(Installation base) {
    if (base != this && !isBuiltOn(base)) {
      if (base.isBuiltOn(this)) {
        throw new IllegalStateException("two protocols cannot depend on each other");
      }
      bases = new Base(base, bases);
    }
  }

  /** Returns its own scope, or else that of the first base which is in one. */
  final @Nullable Scope scope() {
    if (opened != null) {
      return opened;
    }
    Scope first = null;
    for (Base base = bases; base != null; base = base.older()) {
      Scope passed = base.value().scope();
      first = passed != null ? passed : first;
    }
    return first;
  }

  final boolean isBuiltOn(Installation other) {
    for (Base base = bases; base != null; base = base.older()) {
      if (base.value() == other || base.value().isBuiltOn(other)) {
        return true;
      }
    }
    return false;
  }

  /** Lets go of the others, so that a handle which the application keeps holds only its own. */
  final void detach() {
    older = null;
    bases = null;
  }

  final synchronized void addResource(AutoCloseable resource) {
    resources = new Resource(resource, resources);
  }

  final synchronized boolean hasResources() {
    return resources != null;
  }

  private synchronized @Nullable Resource takeResources() {
    Resource all = resources;
    resources = null;
    return all;
  }

  /** Closes them, the last added first. Any thread. */
  final void closeResources() {
    for (Resource resource = takeResources(); resource != null; resource = resource.older()) {
      try {
        resource.value().close();
      } catch (Throwable failure) {
        engine.incidents.failed("resource", failure);
      }
    }
  }
}
