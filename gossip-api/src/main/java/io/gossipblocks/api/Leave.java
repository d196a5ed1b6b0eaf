package io.gossipblocks.api;

import java.time.Duration;

/**
 * One hook's turn in a graceful leave. For the protocol thread only. Only the library implements
 * it.
 */
public interface Leave {
  /** Says that this hook has finished, so that the next may begin. Idempotent. */
  void done();

  /** Returns whether only the block is leaving, so that the node stays and may install it again. */
  boolean isUninstall();

  /** Returns how much of the grace is left, for this hook and those after it; never negative. */
  Duration remaining();

  /**
   * Sets a task that runs if the grace ends before {@link #done}. It is the hook's last word: what
   * it sends still leaves, but no answer arrives and no timer fires.
   */
  void onTimeUp(Runnable task);
}
