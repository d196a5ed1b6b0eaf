package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.internal.Settings;
import io.gossipblocks.store.Storage;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A store's settings. */
public final class StoreSettings extends Settings<StoreSettings> {
  /** One less than a lookup can name, so that a newcomer finds the node that it displaces. */
  public static final int MAX_COPIES = DhtRouter.MAX_NODES - 1;

  /** The longest time to live, the longest retention, and the longest wait for holders. */
  public static final Duration LONGEST = Duration.ofDays(36_500);

  /** The retention of a store that never purges. */
  public static final long KEEP = 0;

  private static final int MAJORITY = 0;
  private static final Duration USUAL_WAIT = Duration.ofHours(1);

  public String name = "store";
  public int copies = 3;
  public int writeQuorum = MAJORITY;
  public int readQuorum = MAJORITY;
  public @Nullable Storage storage;
  public @Nullable Duration deadline;
  public @Nullable Duration wait;

  /** How many milliseconds tombstones are kept. */
  public long retention = KEEP;

  public int writers() {
    return orMajority(writeQuorum);
  }

  public int readers() {
    return orMajority(readQuorum);
  }

  /** Returns how many holders must be asked to meet one that has any acknowledged write. */
  public int overlap() {
    return copies - writers() + 1;
  }

  /** Returns how many holders can have no write to themselves, or none that a read would see. */
  public int mayBeUnheard() {
    return Math.max(writers() - 1, copies - readers());
  }

  public Duration waitForHolders() {
    return wait != null ? wait : storage != null ? USUAL_WAIT : Duration.ZERO;
  }

  public Duration deadline(Timing timing) {
    return deadline != null ? deadline : timing.deadline();
  }

  private int orMajority(int quorum) {
    return quorum == MAJORITY ? copies / 2 + 1 : quorum;
  }
}
