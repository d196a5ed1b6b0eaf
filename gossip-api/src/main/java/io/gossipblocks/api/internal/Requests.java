package io.gossipblocks.api.internal;

import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Matches answers to requests by id, asks again when none comes, and measures the round trips.
 *
 * @param <A> the type of the answers
 */
public final class Requests<A> {
  private final ProtocolContext context;
  private final int maxPending;
  private final RoundTrips roundTrips;
  private final Map<Long, Request> pending = new HashMap<>(2);
  private long nextId;

  /** Makes a table for at most {@code maxPending} unanswered requests. */
  public Requests(ProtocolContext context, int maxPending) {
    this.context = context;
    this.maxPending = maxPending;
    this.roundTrips = new RoundTrips(context.timing());
  }

  /**
   * Asks with a timeout that follows the measured round trips, and doubles with each attempt. It
   * gives up within half a deadline, so that an operation has time to ask somebody else even if a
   * slow spell has stretched the timeout.
   */
  public boolean ask(int attempts, LongConsumer send, Consumer<A> onAnswer, Runnable onSilence) {
    return start(new Request(roundTrips.timeout(), true, attempts, send, onAnswer, onSilence));
  }

  /**
   * Calls {@code send} with a new id, and again after each timeout, {@code attempts} times in all.
   * Then exactly one of the two callbacks runs.
   *
   * @return false, having done nothing, if the table is full
   */
  public boolean ask(
      Duration timeout, int attempts, LongConsumer send, Consumer<A> onAnswer, Runnable onSilence) {
    return start(new Request(timeout, false, attempts, send, onAnswer, onSilence));
  }

  /** Takes an answer, and returns false if it is repeated, late or was never asked for. */
  public boolean answer(long id, A answer) {
    Request request = pending.remove(id);
    if (request == null) {
      return false;
    }
    request.stop();
    // After a repeat there is no telling which attempt was answered.
    if (request.sent == 1) {
      roundTrips.record(context.nanoTime() - request.startedAt);
    }
    request.onAnswer.accept(answer);
    return true;
  }

  /** Drops every pending request without calling back. */
  public void clear() {
    for (long id = nextId - 1; !pending.isEmpty(); id--) {
      Request request = pending.remove(id);
      if (request != null) {
        request.stop();
      }
    }
  }

  /** Returns how many requests await an answer. */
  public int pending() {
    return pending.size();
  }

  /** Returns what has been measured. */
  public RoundTrips roundTrips() {
    return roundTrips;
  }

  private boolean start(Request request) {
    if (pending.size() >= maxPending) {
      return false;
    }
    pending.put(request.id, request);
    request.run();
    return true;
  }

  private final class Request implements Runnable {
    private final long id = nextId++;
    private final long startedAt = context.nanoTime();
    private final boolean backsOff;
    private final int attempts;
    private final LongConsumer send;
    private final Consumer<A> onAnswer;
    private final Runnable onSilence;
    private Duration timeout;
    private int sent;
    private @Nullable Subscription timer;

    Request(
        Duration timeout,
        boolean backsOff,
        int attempts,
        LongConsumer send,
        Consumer<A> onAnswer,
        Runnable onSilence) {
      this.timeout = timeout;
      this.backsOff = backsOff;
      this.attempts = attempts;
      this.send = send;
      this.onAnswer = onAnswer;
      this.onSilence = onSilence;
    }

    @Override
    public void run() {
      long left = startedAt + context.timing().deadline().toNanos() / 2 - context.nanoTime();
      if (sent >= attempts || (backsOff && sent > 0 && left <= 0)) {
        pending.remove(id);
        onSilence.run();
        return;
      }
      if (sent++ > 0 && backsOff) {
        timeout = timeout.multipliedBy(2);
      }
      timer =
          context.after(
              backsOff && left < timeout.toNanos() ? Duration.ofNanos(left) : timeout, this);
      send.accept(id);
    }

    void stop() {
      if (timer != null) {
        timer.close();
      }
    }
  }
}
