package io.gossipblocks.overlay;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.Subscription;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;

/**
 * Tells a node which slice of the cluster it is in, when all nodes are ordered by a value and then
 * by unsigned id. It is ready once it has a slice. The answer is an estimate: a node near a border
 * may be on the wrong side of it, so a slice's size is not exact. Only the library implements it.
 *
 * @see QuantileSlicing
 * @see SwapSlicing
 */
public interface Slicer extends Block {
  /** Returns this node's slice, from 0 for the lowest values, unless it is not yet known. */
  OptionalInt slice();

  /** Returns the estimated share of nodes before this one, from which the slice is read. */
  OptionalDouble rank();

  /** Tells a listener this node's slice when it becomes known, and whenever it changes. */
  Subscription onSliceChange(Consumer<? super Integer> listener);

  /**
   * Gives this node a new value. The old slice stands until the new one is known.
   *
   * @throws IllegalArgumentException if the value is NaN or infinite
   */
  void setValue(double value);
}
