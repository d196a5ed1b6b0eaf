package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.DhtRouter;
import java.time.Duration;

/**
 * A store's settings, with the defaults filled in.
 *
 * @param retention how many milliseconds tombstones are kept, or {@link #KEEP}
 */
public record Settings(
    String name, int copies, int writeQuorum, int readQuorum, Duration deadline, long retention) {
  /** One less than a lookup can name, so that a newcomer finds the node that it displaces. */
  public static final int MAX_COPIES = DhtRouter.MAX_NODES - 1;

  /** The longest time to live, and the longest retention. */
  public static final Duration LONGEST = Duration.ofDays(36_500);

  /** The retention of a store that never purges. */
  public static final long KEEP = 0;

  /** Returns how many holders must be asked to meet one that has any acknowledged write. */
  public int overlap() {
    return copies - writeQuorum + 1;
  }
}
