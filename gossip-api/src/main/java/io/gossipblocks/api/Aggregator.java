package io.gossipblocks.api;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A standing question about the whole cluster, answered afresh in every epoch.
 *
 * @param <T> the type of the answer
 */
public interface Aggregator<T> extends AutoCloseable {
  /** Returns the running epoch's estimate, which is poor while the epoch is young. */
  Optional<T> estimate();

  /** Returns the result of the last finished epoch. */
  Optional<Result<T>> result();

  /** Returns a future of the next result. */
  CompletableFuture<Result<T>> next();

  /** Tells a listener each new result. */
  Subscription onResult(Consumer<? super Result<T>> listener);

  /** Stops asking. Idempotent. */
  @Override
  void close();
}
