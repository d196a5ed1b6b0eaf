package io.gossipblocks.api;

/** A listener or timer that can be ended. A timer's is for the protocol thread only. */
@FunctionalInterface
public interface Subscription extends AutoCloseable {
  /** Stops further calls; one that has begun may finish. Idempotent. */
  @Override
  void close();
}
