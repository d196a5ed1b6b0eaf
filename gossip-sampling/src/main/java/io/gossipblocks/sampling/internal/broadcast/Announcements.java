package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import java.util.List;

/** Tells a few peers the ids of what has arrived: at once, or gathered while a tree carries it. */
final class Announcements {
  private final BroadcastChannel out;
  private final Alarm alarm;
  private final IdSet pending = new IdSet();
  private long count;
  private int largestBytes;

  Announcements(BroadcastChannel out) {
    this.out = out;
    long self = out.context.self().id();
    this.alarm = new Alarm(out.context, () -> send(self, self));
  }

  void add(Batch batch) {
    pending.add(batch.ids());
    count += batch.count();
    largestBytes = Math.max(largestBytes, batch.payloadBytes());
    // A node of 0.1.0 lives on announcements, and reads only so many ids of each.
    alarm.within(count < RumourFormat.LISTED_IDS / 2 ? out.beat() : out.beat() / 8);
  }

  /** Announces what has gathered, but not to these two nodes. */
  void send(long notTo, long norTo) {
    alarm.cancel();
    if (count > 0) {
      out.spread(
          out.have(false, pending.ranges(), largestBytes, Offer.FRESH, List.of()), notTo, norTo);
    }
    pending.clear();
    count = 0;
    largestBytes = 0;
  }
}
