package io.gossipblocks.state.internal.gossip;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a starting node has caught up: when it has all that a peer had which was ready
 * itself. Another joiner's word is not enough, or ten that start together would vouch for each
 * other. Somebody must be the first, so a node that finds no ready peer goes on after a while.
 */
final class Joining {
  /** How long to look for a ready peer if only joiners answer, as when a cluster starts. */
  private static final int CYCLES_AMONG_JOINERS = 2;

  /** The same if nobody answers, as when no other node has the block yet. */
  private static final int CYCLES_UNANSWERED = 10;

  private final Local local;
  private final Pulls pulls;
  private final Consumer<Peer> ask;
  private final Promise<@Nullable Void> ready;
  private final Subscription hold;
  private long waitingSince;
  private boolean hasMetJoiner;
  private boolean hasMetReady;

  Joining(Local local, Pulls pulls, Consumer<Peer> ask) {
    this.local = local;
    this.pulls = pulls;
    this.ask = ask;
    String what = "the shared state '" + local.settings().name + "'";
    this.ready = local.context().promise("joining " + what);
    this.hold = local.context().holdJoining(what + " is catching up");
    this.waitingSince = local.now();
  }

  /** Any thread. */
  CompletableFuture<Void> ready() {
    return ready.future();
  }

  boolean isOver() {
    return ready.isDone();
  }

  void start() {
    seek(local.context().timing().roundTrip().dividedBy(64));
  }

  void onPeer(boolean isReady) {
    hasMetJoiner |= !isReady;
    if (isReady) {
      hasMetReady = true;
      waitingSince = local.now();
    }
  }

  void finish() {
    if (!isOver()) {
      ready.complete(null);
      hold.close();
    }
  }

  private void seek(Duration wait) {
    if (isOver() || local.replica().isClosed()) {
      return;
    }
    if (pulls.isIdle()) {
      local.peers().sample().ifPresentOrElse(this::askOrGiveUp, this::onAlone);
    }
    Duration longest = local.context().timing().roundTrip();
    Duration next = wait.multipliedBy(2);
    local.context().after(wait, () -> seek(next.compareTo(longest) < 0 ? next : longest));
  }

  private void askOrGiveUp(Peer peer) {
    boolean isAmongJoiners = hasMetJoiner && !hasMetReady;
    int cycles = isAmongJoiners ? CYCLES_AMONG_JOINERS : CYCLES_UNANSWERED;
    if (local.now() - waitingSince < cycles * local.cycle()) {
      ask.accept(peer);
      return;
    }
    if (!isAmongJoiners) {
      local
          .incidents()
          .warn(
              "starts-unanswered",
              "no peer has given this node its state in "
                  + cycles
                  + " cycles, so it goes on with what it has");
    }
    finish();
  }

  private void onAlone() {
    waitingSince = local.now();
    if (!local.context().expectsPeers()) {
      finish();
    }
  }
}
