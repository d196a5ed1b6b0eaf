package io.gossipblocks.api;

import java.time.Duration;
import java.util.Optional;

/**
 * What one epoch or one fresh question found, and how good it is. Thread-safe; only its age
 * changes. Only the library implements it.
 *
 * @param <T> the type of the value
 */
public interface Result<T> {
  /** Returns whether there is a value. If not, {@link #problem} says why. */
  default boolean hasValue() {
    return problem().isEmpty();
  }

  /**
   * Returns why there is no value, for people to read: no node had an input, say, or one was
   * outside the function's domain. Empty if there is a value.
   */
  Optional<String> problem();

  /**
   * Returns the value.
   *
   * @throws java.util.NoSuchElementException if there is none; the message is the {@link #problem}
   */
  T value();

  /**
   * Returns how many nodes it covers, with or without an input. That is exact for a fresh answer;
   * for an epoch it is the estimated count, or 0 if there is none.
   */
  long nodes();

  /**
   * Returns the number of the epoch, which all nodes of a connected cluster share. For a fresh
   * answer it is the one that was running.
   */
  long epoch();

  /** Returns how long ago it ended. An epoch's inputs were read one epoch before that. */
  Duration age();

  /**
   * Returns how far apart this node and its last partners were, relative to the value: near 0 if
   * the epoch converged, and at most 1, which is also given without a value. It is no bound on the
   * error, since nodes can agree on a value that a crash has shifted.
   */
  double spread();
}
