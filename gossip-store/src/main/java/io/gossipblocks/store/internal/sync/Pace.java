package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.ProtocolContext;

/**
 * How fast background work may go. Requests that wait in a queue are repeated, which lengthens it.
 * That shows in answers that come twice or too late. Mere loss causes none of those.
 */
public final class Pace {
  private static final double GAIN_PER_ANSWER = 1.0 / 2048;

  /** So it settles where one answer in eleven comes in vain. */
  private static final double LOSS_PER_WASTE = 10 * GAIN_PER_ANSWER;

  /** A store at rest gets hardly an answer, so time too must bring the full pace back. */
  private static final int REMEMBERED_CYCLES = 60;

  private final ProtocolContext context;

  /** Any other request's second answer is a copy that the network has made. */
  private final BoundedCache<Long, Boolean> overdue;

  private double share = 1;
  private long forgetsAt;

  Pace(ProtocolContext context, int maxRequests) {
    this.context = context;
    this.overdue = new BoundedCache<>(maxRequests, context.timing().deadline().multipliedBy(4));
  }

  /** Returns how many of some jobs should run at once. */
  public int of(int jobs) {
    return (int) Math.round(share() * jobs);
  }

  /** Returns a number from 0 to the given one, which is the larger the slower the pace is. */
  public int slack(int most) {
    return most - of(most);
  }

  /** Learns that a request is repeated or given up. */
  void onOverdue(long id) {
    overdue.put(id, true, context.nanoTime());
  }

  void onAnswer(long id, boolean wasAwaited) {
    if (wasAwaited) {
      share = Math.min(1, share + GAIN_PER_ANSWER);
    } else if (overdue.contains(id, context.nanoTime())) {
      share = Math.max(0, share() - LOSS_PER_WASTE);
      forgetsAt = context.nanoTime() + REMEMBERED_CYCLES * context.timing().cycle().toNanos();
    }
  }

  private double share() {
    return context.nanoTime() < forgetsAt ? share : 1;
  }
}
