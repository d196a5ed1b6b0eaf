package io.gossipblocks.api;

import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The protocol's end of an application's future. The first outcome counts, and the future learns it
 * off the protocol thread. For the protocol thread only, except {@link #future}. Only the library
 * implements it.
 *
 * @param <T> the type of the value
 */
public interface Promise<T extends @Nullable Object> {
  /** Ends with a value, which is null for {@code Void}. */
  void complete(@Nullable T value);

  /** Ends with a failure. */
  void fail(Throwable cause);

  /** Returns whether it has ended, perhaps by its deadline. */
  boolean isDone();

  /**
   * Sets what happens if the deadline passes or the node closes first. The handler can release the
   * operation's state, and returns the failure to report: the given one, or one that says more.
   */
  void onAbandon(UnaryOperator<GossipException> handler);

  /** Returns a future of the outcome, which its holder may cancel without harming others. */
  CompletableFuture<T> future();
}
