package io.gossipblocks.api;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A standing question about the whole cluster, answered afresh in every epoch. It is thread-safe
 * and never blocks. Answers are estimates: two nodes may differ, by about {@link Result#spread}.
 * Only the library implements it.
 *
 * @param <T> the type of the answer
 */
public interface Aggregator<T> extends AutoCloseable {
  /**
   * Returns the running epoch's estimate. It starts from this node's own input in each epoch, so it
   * is poor while the epoch is young. Empty while the node takes no part in the epoch, or has heard
   * of no input.
   */
  Optional<T> estimate();

  /** Returns the latest result that this node has, however old; empty before the first. */
  Optional<Result<T>> result();

  /**
   * Returns a future of the next result, which may have no value. It fails with a {@link
   * GossipException} if three epochs bring none, or if this aggregator or the node closes.
   */
  CompletableFuture<Result<T>> next();

  /** Tells a listener each new result, in order and off the protocol thread. */
  Subscription onResult(Consumer<? super Result<T>> listener);

  /** Stops asking, and ends this aggregator's listeners and futures. Idempotent. */
  @Override
  void close();
}
