package io.gossipblocks.api;

/**
 * Something to install on a {@link Node}: one of the library's blocks, or an application's own.
 *
 * <p>An instance holds only settings, and can be installed on many nodes. What {@link #start} makes
 * is a single-threaded state machine that gets time, randomness and messages from its context. It
 * runs unchanged in the simulator as long as it touches no thread, lock, socket, system clock,
 * global random source or hash iteration order.
 *
 * @param <H> the handle that the application holds, which must be thread-safe and never block
 */
@FunctionalInterface
public interface Protocol<H> {
  /** Opens channels and timers, on the protocol thread, and returns the handle. */
  H start(ProtocolContext context);
}
