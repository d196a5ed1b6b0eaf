package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The exchanges that a node has opened and that have no answer yet. The partner may already have
 * added the delta, so a request is repeated for the rest of the epoch: each quarter cycle at first,
 * and ever more slowly once the partner seems dead.
 */
final class Exchanges {
  /** Sends a request. */
  interface Sender {
    void request(Peer partner, long id, boolean isRepeat);
  }

  private static final int MAX_OPEN = 32;
  private static final int QUICK_ATTEMPTS = 12;
  private static final int MAX_DOUBLINGS = 5;
  private static final int MAX_WAIT_QUARTERS = 16;

  private final ProtocolContext context;
  private final Sender sender;
  private final Duration quarterCycle;
  private final List<Exchange> open = new ArrayList<>(1);
  private long nextId;
  private long lastLatency;

  Exchanges(ProtocolContext context, Sender sender) {
    this.context = context;
    this.sender = sender;
    this.quarterCycle = Duration.ofNanos(context.timing().cycle().toNanos() / 4);
  }

  /** Returns an id that no exchange has. */
  long newId() {
    return nextId++;
  }

  /**
   * Returns whether answers take so long that another exchange should wait. Overlapping exchanges
   * each give away the same surplus, and more than three of them overshoot without end.
   */
  boolean shouldWait(long now) {
    return !open.isEmpty()
        && now - open.get(open.size() - 1).openedAt
            < Math.min(lastLatency / 2, MAX_WAIT_QUARTERS * quarterCycle.toNanos());
  }

  boolean isOpenWith(Peer partner) {
    for (Exchange exchange : open) {
      if (exchange.partner.equals(partner)) {
        return true;
      }
    }
    return false;
  }

  void open(Peer partner, long now) {
    if (open.size() == MAX_OPEN) {
      open.remove(0).stop();
    }
    Exchange exchange = new Exchange(partner, newId(), now);
    open.add(exchange);
    exchange.run();
  }

  /** Ends an exchange, and returns false if it has ended already or never was. */
  boolean close(Peer partner, long id, long now) {
    for (int i = open.size() - 1; i >= 0; i--) {
      Exchange exchange = open.get(i);
      if (exchange.id == id && exchange.partner.id() == partner.id()) {
        open.remove(i).stop();
        lastLatency = now - exchange.openedAt;
        return true;
      }
    }
    return false;
  }

  void clear() {
    open.forEach(Exchange::stop);
    open.clear();
  }

  private final class Exchange implements Runnable {
    private final Peer partner;
    private final long id;
    private final long openedAt;
    private int attempts;
    private @Nullable Subscription timer;

    Exchange(Peer partner, long id, long openedAt) {
      this.partner = partner;
      this.id = id;
      this.openedAt = openedAt;
    }

    @Override
    public void run() {
      attempts = Math.min(attempts + 1, QUICK_ATTEMPTS + MAX_DOUBLINGS);
      int doublings = attempts - QUICK_ATTEMPTS;
      Duration wait = doublings <= 0 ? quarterCycle : quarterCycle.multipliedBy(1L << doublings);
      timer = context.after(wait, this);
      sender.request(partner, id, attempts > 1);
    }

    void stop() {
      if (timer != null) {
        timer.close();
      }
    }
  }
}
