package io.gossipblocks.api.internal;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerStates;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tells the dead from the unlucky. A block suspects a peer that has missed an answer, and the
 * detector probes it at an interval. Any message from the peer to that block clears it; one that
 * ignores every probe is dead to the block. The block chooses their number by what a wrong verdict
 * would cost it.
 *
 * <p>Only the peer's silence counts against it. Probes are counted and not timed, so a pause of
 * this node convicts nobody; one that the channel refuses, or still holds, is void; and a far peer
 * is probed more slowly. If the runtime has had an answer from the peer on any channel meanwhile,
 * the node lives, and the probes are made once more. No more than that: it may have uninstalled the
 * block.
 */
public final class FailureDetector {
  /** Asks a peer for a sign of life. */
  @FunctionalInterface
  public interface Probe {
    /** Sends a probe, of which the first has number 0, and returns false if it was refused. */
    boolean send(int number);
  }

  /** A trial lasts at least so many of the peer's measured round trips. */
  private static final int LEAST_ROUND_TRIPS = 3;

  private final ProtocolContext context;
  private final Channel<?> channel;
  private final Duration interval;
  private final int maxSuspects;
  private final Consumer<Peer> onDead;
  private final LinkedHashMap<Peer, Trial> trials = new LinkedHashMap<>(2);

  /** Makes a detector whose probes travel on this channel. */
  public FailureDetector(
      ProtocolContext context,
      Channel<?> channel,
      Duration interval,
      int maxSuspects,
      Consumer<Peer> onDead) {
    this.context = context;
    this.channel = channel;
    this.interval = interval;
    this.maxSuspects = maxSuspects;
    this.onDead = onDead;
  }

  /**
   * Sends the first probe at once. Returns false if the peer is a suspect already, or too many are.
   */
  public boolean suspect(Peer peer, int probes, Probe probe) {
    if (trials.size() >= maxSuspects || isSuspected(peer)) {
      return false;
    }
    Trial trial = new Trial(peer, probes, probe);
    trials.put(peer, trial);
    trial.run();
    return true;
  }

  public boolean isSuspected(Peer peer) {
    return !trials.isEmpty() && trials.containsKey(peer);
  }

  public boolean isEmpty() {
    return trials.isEmpty();
  }

  /** Clears a peer, and returns whether it was a suspect. */
  public boolean heardFrom(Peer peer) {
    Trial trial = trials.isEmpty() ? null : trials.remove(peer);
    if (trial != null) {
      trial.stop();
    }
    return trial != null;
  }

  /** Ends all trials without a verdict. */
  public void clear() {
    trials.values().forEach(Trial::stop);
    trials.clear();
  }

  private final class Trial implements Runnable {
    private final Peer peer;
    private final int probes;
    private final Probe probe;
    private final long openedAt = context.nanoTime();
    private long halfwayAt;
    private int sent;
    private @Nullable Subscription timer;

    Trial(Peer peer, int probes, Probe probe) {
      this.peer = peer;
      this.probes = probes;
      this.probe = probe;
    }

    @Override
    public void run() {
      long now = context.nanoTime();
      PeerStates states = context.peerStates();
      boolean isHeld =
          sent > 0
              && now - openedAt < context.timing().deadline().toNanos()
              && channel.isUnderway(peer);
      if (!isHeld
          && (sent == 2 * probes
              || (sent == probes && !states.hasAnsweredSince(peer, halfwayAt)))) {
        trials.remove(peer);
        onDead.accept(peer);
        return;
      }
      timer = context.after(sent == 0 ? interval : stretched(states), this);
      if (isHeld) {
        return;
      }
      // Most suspects answer before this, and then cost the runtime no record.
      if (sent == probes / 2) {
        halfwayAt = now;
        states.watch(peer);
      }
      if (probe.send(sent)) {
        sent++;
      }
    }

    private Duration stretched(PeerStates states) {
      Duration share =
          states
              .roundTrip(peer)
              .orElse(Duration.ZERO)
              .multipliedBy(LEAST_ROUND_TRIPS)
              .dividedBy(probes);
      return share.compareTo(interval) > 0 ? share : interval;
    }

    void stop() {
      if (timer != null) {
        timer.close();
      }
    }
  }
}
