package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;

/**
 * The exchanges that a node has opened and that have no answer yet. The partner may already have
 * added the delta, so a request is repeated for the rest of the epoch: each quarter cycle at first,
 * or as the round trips call for, and ever more slowly once the partner seems dead.
 */
final class Exchanges {
  /** Makes a request. */
  interface Source {
    Message request(long id, boolean isRepeat);
  }

  private static final int MAX_OPEN = 32;
  private static final int QUICK_ATTEMPTS = 12;
  private static final int MAX_DOUBLINGS = 5;
  private static final int MAX_WAIT_CYCLES = 4;

  private final Channel<Message> channel;
  private final Source source;
  private final long cycle;
  private final Requests<Boolean> requests;
  private final List<Exchange> open = new ArrayList<>(1);
  private long lastLatency;

  Exchanges(ProtocolContext context, Channel<Message> channel, Source source) {
    this.channel = channel;
    this.source = source;
    this.cycle = context.timing().cycle().toNanos();
    this.requests = new Requests<>(context, MAX_OPEN);
    requests.newId(); // The first may be that of every extension.
  }

  /** Returns an id that no exchange has. */
  long newId() {
    return requests.newId();
  }

  /**
   * Returns whether answers take so long that another exchange should wait. Overlapping exchanges
   * each give away the same surplus, and more than three of them overshoot without end.
   */
  boolean shouldWait(long now) {
    return !open.isEmpty()
        && now - open.get(open.size() - 1).openedAt
            < Math.min(lastLatency / 2, MAX_WAIT_CYCLES * cycle);
  }

  boolean hasOpenSince(long time) {
    return !open.isEmpty() && open.get(open.size() - 1).openedAt >= time;
  }

  boolean isOpenWith(Peer partner) {
    for (Exchange exchange : open) {
      if (exchange.partner.equals(partner)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Opens an exchange, unless the channel has no room: a tally that waits in a queue goes stale.
   */
  void open(Peer partner, long now) {
    if (!channel.hasRoom(partner)) {
      return;
    }
    if (open.size() == MAX_OPEN) {
      requests.cancel(open.remove(0).id);
    }
    Exchange exchange = new Exchange(partner, now);
    open.add(exchange);
    requests.ask(channel, partner, exchange, exchange, answered -> {}, () -> {});
  }

  /** Ends an exchange, and returns false if it has ended already or never was. */
  boolean close(Peer partner, long id, long now) {
    for (int i = open.size() - 1; i >= 0; i--) {
      Exchange exchange = open.get(i);
      if (exchange.id == id && exchange.partner.id() == partner.id()) {
        open.remove(i);
        lastLatency = now - exchange.openedAt;
        return requests.answer(id, true);
      }
    }
    return false;
  }

  void clear() {
    requests.clear();
    open.clear();
  }

  private final class Exchange implements Retries, LongFunction<Message> {
    private final Peer partner;
    private final long openedAt;
    private long id = -1;

    Exchange(Peer partner, long openedAt) {
      this.partner = partner;
      this.openedAt = openedAt;
    }

    @Override
    public Duration waitFor(int attempt, Duration timeout, Duration elapsed) {
      long quick = Math.max(cycle / 4, Math.min(cycle, timeout.toNanos()));
      int doublings = Math.max(0, Math.min(MAX_DOUBLINGS, attempt + 1 - QUICK_ATTEMPTS));
      return Duration.ofNanos(Math.max(quick, (cycle / 4) << doublings));
    }

    @Override
    public Message apply(long requestId) {
      boolean isRepeat = id == requestId;
      id = requestId;
      return source.request(id, isRepeat);
    }
  }
}
