package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerStates;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import io.gossipblocks.api.internal.SamplerReports;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The peers' records, and one round trip over all peers. Gossip meets a new partner every cycle, so
 * a record for each would cost more than all else in a node, and say nothing that the sum does not.
 */
final class PeerTable implements PeerStates, SamplerReports, Prefetchable {
  static final int CAPACITY = 4096;
  private static final int SWEEP_CYCLES = 16;
  private static final int IDLE_SWEEPS = 4;
  private static final int EVICTION_TRIES = 8;

  /** A ping is the probe of a transfer that does not exist: this plus its time in microseconds. */
  private static final long FIRST_PING = 1L << 55;

  private final Engine engine;
  private final RoundTrip overall = new RoundTrip();

  /** The least recently used first; null while there is none. */
  private @Nullable Map<Peer, PeerState> records;

  // The 16 low bits of the ids of the last four peers that were measured, and when the last was.
  private long recentIds;
  private long measuredAt;

  PeerTable(Engine engine) {
    this.engine = engine;
  }

  private long expected() {
    return engine.settings.timing().roundTrip().toNanos();
  }

  @Nullable PeerState find(Peer peer) {
    PeerState state = records == null ? null : records.get(peer);
    if (state != null) {
      state.idleSweeps = 0;
    }
    return state;
  }

  PeerState open(Peer peer) {
    PeerState state = find(peer);
    if (state != null) {
      return state;
    }
    if (records == null) {
      records = new LinkedHashMap<>(2, 0.75f, true);
      sweepLater();
    }
    makeRoom(records);
    state = new PeerState();
    records.put(peer, state);
    return state;
  }

  /** Busy flows keep their records even beyond the capacity: the channels' queues bound those. */
  private void makeRoom(Map<Peer, PeerState> all) {
    for (int tries = 0; all.size() >= CAPACITY && tries < EVICTION_TRIES; tries++) {
      Peer eldest = all.keySet().iterator().next();
      List<Flow> flows = Objects.requireNonNull(all.get(eldest)).flows;
      if (flows.stream().noneMatch(Flow::isBusy)) {
        flows.forEach(flow -> engine.flows().close(flow));
        all.remove(eldest);
      }
    }
  }

  private void sweepLater() {
    engine.schedule(SWEEP_CYCLES * engine.cycleNanos, Timer.ONCE, this::sweep);
  }

  private void sweep() {
    Map<Peer, PeerState> all = Objects.requireNonNull(records);
    if (engine.flows != null) {
      engine.flows.closeIdle();
    }
    all.values().forEach(state -> state.idleSweeps++);
    all.values().removeIf(state -> state.idleSweeps > IDLE_SWEEPS && state.flows.isEmpty());
    if (all.isEmpty()) {
      records = null;
    } else {
      sweepLater();
    }
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    ahead.fetch(overall);
  }

  void onAnswer(Peer from) {
    PeerState state = records == null ? null : records.get(from);
    if (state != null) {
      state.answeredAt = engine.host.nanoTime();
    }
  }

  /** Takes the status of a transfer, and returns whether it was the answer to a ping. */
  boolean onPong(Peer from, long transfer) {
    long micros = engine.host.nanoTime() / 1000 - (transfer - FIRST_PING);
    if (transfer >= FIRST_PING
        && micros >= 0
        && micros < engine.settings.timing().deadline().toNanos() / 1000) {
      recordRoundTrip(from, micros * 1000);
    }
    return transfer >= FIRST_PING;
  }

  long timeoutNanos(@Nullable PeerState state) {
    return (state != null && state.roundTrip.isMeasured() ? state.roundTrip : overall)
        .timeout(expected());
  }

  /** Returns the peer's timeout, but no less than the timing's round trip. */
  long patience(Peer peer) {
    return Math.max(expected(), timeoutNanos(find(peer)));
  }

  @Override
  public Duration timeout(Peer peer) {
    return Duration.ofNanos(timeoutNanos(find(peer)));
  }

  @Override
  public Duration timeout() {
    return Duration.ofNanos(timeoutNanos(null));
  }

  @Override
  public Optional<Duration> roundTrip(Peer peer) {
    PeerState state = find(peer);
    return state != null && state.roundTrip.isMeasured()
        ? Optional.of(Duration.ofNanos(state.roundTrip.mean()))
        : Optional.empty();
  }

  @Override
  public void recordRoundTrip(Peer peer, long nanos) {
    Checks.atLeast("a round trip in nanoseconds", nanos, 0);
    PeerState state = find(peer);
    if (state == null && (nanos > expected() || isAskedOften(peer))) {
      state = open(peer);
    }
    if (state != null) {
      state.roundTrip.record(nanos, expected());
    }
    overall.record(nanos, expected());
  }

  private boolean isAskedOften(Peer peer) {
    long now = engine.host.nanoTime();
    long earlier = now - measuredAt < engine.cycleNanos / 2 ? recentIds : 0;
    long print = (peer.id() & 0xffff) == 0 ? 1 : peer.id() & 0xffff;
    recentIds = earlier << Short.SIZE | print;
    measuredAt = now;
    for (; earlier != 0; earlier >>>= Short.SIZE) {
      if ((earlier & 0xffff) == print) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void ping(Peer peer) {
    Piece probe = new Piece.Probe(FIRST_PING + engine.host.nanoTime() / 1000);
    engine.outbox.sendOwn(new Destination(peer.address(), peer, false), probe);
  }

  @Override
  public void recordLastFarewell() {
    engine.reachability.onDeserted();
  }

  @Override
  public void recordNamesake(Peer peer) {
    Peer self = engine.self;
    if (peer.id() == self.id()
        && !self.supersedes(peer)
        && !peer.address().equals(self.address())) {
      engine.diagnosis().clones().onHearsay(peer.address());
    }
  }

  @Override
  public void watch(Peer peer) {
    open(peer);
  }

  @Override
  public boolean hasAnsweredSince(Peer peer, long nanoTime) {
    PeerState state = find(peer);
    return state != null && state.answeredAt != Long.MIN_VALUE && state.answeredAt >= nanoTime;
  }
}
