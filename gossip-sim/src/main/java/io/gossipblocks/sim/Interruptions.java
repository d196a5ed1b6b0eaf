package io.gossipblocks.sim;

import io.gossipblocks.runtime.internal.engine.Event;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What holds up one node: pauses, suspensions and slow blocking work. Most nodes have none. */
final class Interruptions {
  /** How many datagrams a paused node's socket holds. */
  private static final int SOCKET_BUFFER = 256;

  /** The events that were scheduled before {@code sequence} are due {@code nanos} later. */
  private record Suspension(long sequence, long nanos) {}

  private final Scheduler scheduler;
  private final List<Suspension> suspensions = new ArrayList<>(0);

  /** What has fallen due during a pause; null while the node runs. */
  private @Nullable List<Event> deferred;

  private int buffered;
  private long pausedUntil;
  private long suspendedUntil;
  private long suspendedNanos;
  long stalledUntil;
  long slowUntil;
  long slowJobNanos;

  Interruptions(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  void pause(long nanos) {
    pausedUntil = Math.max(pausedUntil, scheduler.now() + nanos);
    if (deferred == null) {
      deferred = new ArrayList<>();
    }
    scheduler.schedule(
        null,
        nanos,
        () -> {
          if (scheduler.now() >= pausedUntil) {
            resume();
          }
        });
  }

  void resume() {
    List<Event> due = deferred;
    deferred = null;
    pausedUntil = 0;
    buffered = 0;
    if (due != null) {
      due.forEach(Event::fire);
    }
  }

  void suspend(long nanos) {
    long longer = nanos - untilWaking();
    if (longer > 0) {
      suspendedUntil = scheduler.now() + nanos;
      suspendedNanos += longer;
      suspensions.add(new Suspension(scheduler.nextSequence(), longer));
      pause(nanos);
    }
  }

  /** Returns how long the present suspension goes on, or 0. */
  long untilWaking() {
    return Math.max(0, suspendedUntil - scheduler.now());
  }

  /** Returns how far the node's monotonic clock is behind virtual time. */
  long clockLag() {
    return suspendedNanos - untilWaking();
  }

  boolean isPaused() {
    return deferred != null;
  }

  /** Keeps an event for later, and returns false if it is to fire now. */
  boolean defer(Event event) {
    long owed = 0;
    for (int i = suspensions.size() - 1;
        i >= 0 && event.sequence() < suspensions.get(i).sequence();
        i--) {
      owed += suspensions.get(i).nanos();
    }
    if (owed > 0) {
      scheduler.schedule(event, owed);
      return true;
    }
    return deferred != null && deferred.add(event);
  }

  /** Returns whether a paused node's socket has room for one more datagram, and takes it. */
  boolean reserveBuffer() {
    return untilWaking() == 0 && buffered++ < SOCKET_BUFFER;
  }
}
