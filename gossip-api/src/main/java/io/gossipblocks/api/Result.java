package io.gossipblocks.api;

import java.time.Duration;

/**
 * What one epoch found, and how good it is.
 *
 * @param <T> the type of the value
 */
public interface Result<T> {
  /** Returns whether there is a value; there is none if no node had an input, say. */
  boolean hasValue();

  /**
   * Returns the value.
   *
   * @throws java.util.NoSuchElementException if there is none; the message says why
   */
  T value();

  /** Returns the number of the epoch. */
  long epoch();

  /** Returns how long ago the epoch ended. */
  Duration age();

  /** Returns how far apart the last exchanges were, relative to the value: near 0 if converged. */
  double spread();
}
