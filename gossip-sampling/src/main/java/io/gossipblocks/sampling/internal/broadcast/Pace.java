package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.BoundedCache;
import java.time.Duration;

/**
 * Watches the whole cluster's messages, and says how soon this node may add one.
 *
 * <p>Every buffer must hold all messages for a retention. So the cluster may publish half a buffer
 * at once, and another half in each retention. When that is used up, each source that is active has
 * an equal share of the rate, so that a flat-out publisher starves no other.
 */
final class Pace {
  private static final int LONE_AT_ONCE = 3;
  private static final int LONE_A_CYCLE = 6;
  private static final int ACTIVE_CYCLES = 2;

  private final BroadcastChannel out;
  private final double retention;

  /** In halves of a buffer. */
  private final Allowance room;

  private final Allowance clusterQuiet;
  private final Allowance ownQuiet;
  private final BoundedCache<Source, Boolean> active;
  private double ownTurnAt;

  Pace(BroadcastChannel out) {
    this.out = out;
    this.retention = (double) out.retention().toNanos();
    this.room = new Allowance(1, -1, retention);
    this.clusterQuiet = new Allowance(LONE_AT_ONCE, 0, (double) out.cycle() / LONE_A_CYCLE);
    this.ownQuiet = new Allowance(LONE_AT_ONCE, 0, (double) out.cycle());
    this.active =
        new BoundedCache<>(Plumtree.MAX_SOURCES, Duration.ofNanos(ACTIVE_CYCLES * out.cycle()));
  }

  /** Returns the share of half a buffer that messages take. */
  double weigh(int count, int payloadBytes) {
    int messages = out.settings.maxMessages / 2;
    long bytes = out.settings.maxBytes / 2;
    return Math.max((double) count / messages, (double) payloadBytes / bytes);
  }

  void onArrival(Batch batch, long now) {
    room.spend(weigh(batch.count(), batch.payloadBytes()), now);
    clusterQuiet.spend(batch.count(), now);
    active.put(batch.source(), true, now);
  }

  void onPublished(double weight, long now) {
    room.spend(weight, now);
    clusterQuiet.spend(1, now);
    ownQuiet.spend(1, now);
    double from = Math.min((double) now, Math.max(ownTurnAt, (double) (now - out.beat())));
    ownTurnAt = from + weight * ownPeriod(now);
  }

  /** Returns the nanoseconds until a message may go, if others of some weight go before it. */
  double waitFor(double before, double weight, long now) {
    double forRoom = room.waitFor(before + weight, now);
    return forRoom == 0
        ? 0
        : Math.min(forRoom, Math.max(0, ownTurnAt - (double) now) + before * ownPeriod(now));
  }

  /** Returns whether so many messages are still lone ones, which are worth flooding. */
  boolean areLone(int count, long now) {
    return clusterQuiet.waitFor(count, now) == 0 && ownQuiet.waitFor(count, now) == 0;
  }

  /** Returns whether another node's messages have arrived lately. */
  boolean isActive(Source source) {
    return active.contains(source, out.context.nanoTime());
  }

  void expire(long now) {
    active.expire(now);
  }

  private double ownPeriod(long now) {
    return retention * (1 + active.size(now));
  }
}
