package io.gossipblocks.store.internal.operation;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.Timing;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A read or write that runs {@link Round}s until one has a quorum, or nobody waits any more. */
abstract class Operation {
  private static final int FIRST_ATTEMPTS = 3;
  private static final int MOST_ATTEMPTS = 6;

  final Coordinator coordinator;
  final Local local;
  final Promise<?> promise;
  final long position;
  private int failedRounds;
  private @Nullable Round round;
  private String trouble = "its turn had not come";

  Operation(Coordinator coordinator, Promise<?> promise, long position) {
    this.coordinator = coordinator;
    this.local = coordinator.local();
    this.promise = promise;
    this.position = position;
    promise.onAbandon(failure -> failure(failure.reason(), failure.getMessage() + ": " + state()));
  }

  /** Returns how many holders must answer in a cluster that is large enough. */
  abstract int quorum();

  /** Returns whether all holders are asked, and not just a quorum of them at first. */
  abstract boolean asksAll();

  /** Returns the size of the value that a request carries. */
  abstract int valueBytes();

  /** Makes the request to one holder. */
  abstract Message request(long id);

  /** Takes a holder's reply, and returns whether it is a fitting answer. */
  abstract boolean take(Message reply);

  /** Goes on from a round whose answers, this many, are enough. */
  abstract void onQuorum(int answers);

  /** Returns whether the answers so far would say that the key has no value. */
  boolean findsAbsent() {
    return false;
  }

  /** Forgets the answers of the last round. */
  void reset() {}

  /** Cleans up after a failure. */
  void onFailed() {}

  /** Makes the exception that the caller sees. */
  GossipException failure(GossipException.Reason reason, String message) {
    return new GossipException(reason, message);
  }

  final int weight() {
    return 1 + valueBytes() / 1024;
  }

  final void startRound() {
    if (promise.isDone() || !local.copies().isLoaded()) {
      onShortfall("this node has not read its storage");
      return;
    }
    if (local.clock().isInDoubt()) {
      onShortfall("this node's clock has jumped, and no peer has told it whether it was suspended");
      return;
    }
    Placement placement = local.placements().known(position);
    if (placement != null) {
      askHolders(placement);
    } else {
      trouble = "the key's holders were not found; this node may not have joined, or is cut off";
      local.placements().find(position, this::askHolders, () -> onShortfall(trouble));
    }
  }

  final void onRoundWon(int answers) {
    round = null;
    coordinator.roundEnded(this);
    onQuorum(answers);
  }

  /** Tries again after a pause, which doubles each time, up to half a cycle. */
  final void onShortfall(String why) {
    round = null;
    trouble = why;
    coordinator.roundEnded(this);
    if (promise.isDone()) {
      onFailed();
      return;
    }
    Timing timing = local.context().timing();
    long pause = (timing.roundTrip().toNanos() / 32) << Math.min(failedRounds++, 10);
    coordinator.retry(this, Duration.ofNanos(Math.min(pause, timing.cycle().toNanos() / 2)));
  }

  final void onHopeless(String why) {
    round = null;
    coordinator.roundEnded(this);
    promise.fail(failure(GossipException.Reason.FAILED, why));
    onFailed();
  }

  private void askHolders(Placement placement) {
    int holders = placement.nodes().size();
    int needed = local.quorums().needed(quorum(), holders);
    if (promise.isDone() || holders < needed) {
      onShortfall(
          "the quorum is "
              + needed
              + ", but the ring has shrunk to "
              + holders
              + " by crash or cut");
      return;
    }
    reset();
    round = new Round(this, placement, needed);
    round.start(Math.min(FIRST_ATTEMPTS + failedRounds, MOST_ATTEMPTS));
  }

  private String state() {
    return round != null ? round.toString() : trouble;
  }
}
