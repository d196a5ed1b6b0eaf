package io.gossipblocks.api;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A standing question about the whole cluster, answered in three ways: {@link #now} asks all nodes
 * at once, {@link #current} follows their inputs, and each epoch gives a {@link #result}. It is
 * thread-safe and never blocks. Answers are estimates: two nodes may differ, by about {@link
 * Result#spread}. Only the library implements it.
 *
 * @param <T> the type of the answer
 */
public interface Aggregator<T> extends AutoCloseable {
  /**
   * Asks all nodes for their present inputs, in the time of some round trips. The answer is exact
   * for the {@link Result#nodes} that it covers; only a quantile of over 31 values is approximate,
   * by at most {@link Result#spread}. It costs about 35 messages a node, and calls that overlap
   * share them, on whichever nodes they are made. This node's own input is read after the call.
   *
   * <p>The future fails with a {@link GossipException} at the node's deadline, as when the node has
   * yet to meet its cluster, or if this aggregator or the node closes.
   */
  CompletableFuture<Result<T>> now();

  /**
   * Returns the value that follows the inputs. It appears once the nodes agree on it, keeps the
   * last such value while they do not, and does not start again with an epoch. Nodes that join,
   * leave or crash show in it during the next epoch. Empty before the first value, while the inputs
   * give none, and once this aggregator is closed.
   */
  Optional<T> current();

  /**
   * Tells a listener each later {@link #current} value, in order and off the protocol thread. An
   * averaged value is told again once it has moved by a thousandth.
   */
  Subscription onChange(Consumer<? super T> listener);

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
