package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Requests;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Want;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Asks for each missing payload from one announcer at a time. */
final class Fetches {
  private static final int ATTEMPTS = 4;
  private static final int BYTES_PER_ROUND_TRIP = 16 * 1024;

  private static final class Fetch {
    private final List<Peer> announcers = new ArrayList<>(ATTEMPTS);
    private long request;
    private int attempts;
  }

  private final Channel<Rumour> channel;
  private final Duration roundTrip;
  private final long mostRoundTrips;
  private final Requests<Boolean> requests;
  private final Map<Id, Fetch> pending = new HashMap<>();

  Fetches(ProtocolContext context, Channel<Rumour> channel, Duration retention) {
    this.channel = channel;
    this.roundTrip = context.timing().roundTrip();
    this.mostRoundTrips = Math.max(1, retention.dividedBy(roundTrip) / (2 * ATTEMPTS));
    this.requests = new Requests<>(context, Have.MAX_IDS);
  }

  /** Starts a fetch, or notes another source for it. What finds no room is left to a digest. */
  void announced(Id id, Peer by, int bytes) {
    Fetch running = pending.get(id);
    if (running != null) {
      if (running.announcers.size() < ATTEMPTS && !running.announcers.contains(by)) {
        running.announcers.add(by);
      }
      return;
    }
    Fetch fetch = new Fetch();
    fetch.announcers.add(by);
    Duration timeout =
        roundTrip.multipliedBy(Math.min(mostRoundTrips, 1 + bytes / BYTES_PER_ROUND_TRIP));
    if (requests.ask(
        timeout, ATTEMPTS, n -> ask(id, fetch, n), arrived -> {}, () -> pending.remove(id))) {
      pending.put(id, fetch);
    }
  }

  void arrived(Id id) {
    Fetch fetch = pending.remove(id);
    if (fetch != null) {
      requests.answer(fetch.request, true);
    }
  }

  private void ask(Id id, Fetch fetch, long request) {
    fetch.request = request;
    channel.send(fetch.announcers.get(fetch.attempts++ % fetch.announcers.size()), new Want(id));
  }
}
