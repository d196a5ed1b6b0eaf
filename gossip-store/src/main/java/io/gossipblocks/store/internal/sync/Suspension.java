package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.store.internal.copies.Countdown;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.StoreSettings;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import io.gossipblocks.store.internal.sync.SyncMessage.Inquiry;
import io.gossipblocks.store.internal.sync.SyncMessage.Report;
import io.gossipblocks.store.internal.sync.SyncMessage.Standing;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds out how long this node's host was suspended. Its monotonic clock stood still meanwhile, so
 * all that it sees is a wall clock that has jumped ahead, as one that is merely set does too. Its
 * peers can tell the two apart: their lifetime clocks have run on by the time that it slept.
 */
public final class Suspension {
  private static final Logger LOG = LoggerFactory.getLogger(Suspension.class);
  private static final int MAX_COMPARED = 32;

  private final Local local;
  private final SyncChannel channel;

  /** By how many milliseconds each peer's lifetime clock was ahead of this node's. */
  private final BoundedCache<Peer, Long> leads =
      new BoundedCache<>(MAX_COMPARED, StoreSettings.LONGEST);

  private final Map<Peer, Answer> answers = new LinkedHashMap<>();
  private final Map<Peer, Long> leadsNow = new LinkedHashMap<>();
  private boolean asking;

  public Suspension(Local local, SyncChannel channel) {
    this.local = local;
    this.channel = channel;
  }

  void compareClocks(Peer peer, Report report, long askedAt) {
    long now = local.clock().millis();
    boolean isPrompt = now - askedAt <= local.context().timing().roundTrip().toMillis();
    if (isPrompt && report.standing() != Standing.WAKING && !local.clock().isInDoubt()) {
      leads.put(peer, report.clock() - (askedAt + now) / 2, local.context().nanoTime());
    }
  }

  /** Asks the neighbours, if the clock is in doubt. */
  public void settle() {
    if (asking || !local.copies().isLoaded() || !local.clock().isInDoubt()) {
      return;
    }
    List<Peer> neighbours = local.heldRanges().neighbours();
    if (neighbours.isEmpty()) {
      if (!local.quorums().isCutOffAlone()) {
        local.clock().slept(0);
      }
      return;
    }
    asking = true;
    answers.clear();
    leadsNow.clear();
    Countdown all = new Countdown(neighbours.size(), this::conclude);
    for (Peer peer : neighbours) {
      channel.ask(
          peer,
          id -> new Inquiry(id, local.heldRanges().isLeaving(), List.of()),
          answer -> {
            answers.put(peer, answer);
            if (answer instanceof Report report) {
              leadsNow.put(peer, report.clock() - local.clock().millis());
            }
            all.accept(true);
          },
          () -> all.accept(false));
    }
  }

  /** A peer whose clock has not been compared before is taken to have started with the same. */
  private void conclude(boolean allAnswered) {
    asking = false;
    long byCompared = 0;
    long byOthers = 0;
    boolean comparedIsAwake = false;
    boolean anyIsAwake = false;
    for (Map.Entry<Peer, Answer> each : answers.entrySet()) {
      boolean isAwake =
          !(each.getValue() instanceof Report report) || report.standing() != Standing.WAKING;
      Long before = leads.get(each.getKey(), local.context().nanoTime());
      Long now = leadsNow.get(each.getKey());
      anyIsAwake |= isAwake;
      if (now != null && before != null) {
        byCompared = Math.max(byCompared, now - before);
        comparedIsAwake |= isAwake;
      } else if (now != null && isAwake) {
        byOthers = Math.max(byOthers, now);
      }
    }
    if (anyIsAwake || allAnswered) {
      wake(local.clock().slept(comparedIsAwake ? byCompared : Math.max(byCompared, byOthers)));
    }
  }

  private void wake(long slept) {
    if (slept > 0) {
      LOG.warn("This node's host was suspended for {} ms; its copies have aged by as much", slept);
      local.context().counter("store.suspensions").increment();
      local.heldRanges().fallBehind();
    }
  }
}
