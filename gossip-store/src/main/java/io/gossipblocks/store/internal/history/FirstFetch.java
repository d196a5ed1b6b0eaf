package io.gossipblocks.store.internal.history;

import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import io.gossipblocks.store.internal.sync.SyncMessage.Report;
import io.gossipblocks.store.internal.sync.SyncMessage.Standing;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a starting node's health at {@code JOINING} while its store first fetches its keys, so that
 * a deploy does not go on to the next node. With nobody to fetch from it says nothing: the first
 * node of a cluster must not wait for the second.
 */
public final class FirstFetch {
  private static final int SILENT_CYCLES = 10;

  private final Local local;
  private @Nullable Subscription hold;
  private long answeredAt;
  private boolean over;

  /** Whether the router had neighbours before the store came. */
  private final boolean isInRing;

  public FirstFetch(Local local) {
    this.local = local;
    this.isInRing = !local.heldRanges().linkedPeers().isEmpty();
    this.answeredAt = local.context().nanoTime();
    review();
  }

  public boolean isOver() {
    return over;
  }

  /** Takes an answer from a peer's store. */
  public void onAnswer(Answer answer) {
    if (!over && !(answer instanceof Report report && report.standing() == Standing.STARTING)) {
      renew();
    }
  }

  /** Gives the peers time to answer, from now on. */
  public void renew() {
    answeredAt = local.context().nanoTime();
    review();
  }

  public void end() {
    over = true;
    review();
  }

  public void review() {
    ProtocolContext context = local.context();
    boolean holds =
        !over
            && (context.expectsPeers() || isInRing || !local.heldRanges().fellows().isEmpty())
            && context.nanoTime() - answeredAt < SILENT_CYCLES * context.timing().cycle().toNanos();
    if (holds && hold == null) {
      hold = context.holdJoining("the store '" + local.settings().name + "' is fetching its keys");
    } else if (!holds && hold != null) {
      hold.close();
      hold = null;
    }
  }
}
