package io.gossipblocks.system.swarm;

import io.gossipblocks.sim.SimNode;

/**
 * Installs one block with random settings, uses it, and holds it to its promises. A broken promise
 * is an {@link AssertionError}.
 */
interface Workload {
  /** Uses the block on a node that is awake. Called about once a cycle while the faults last. */
  void act(SimNode node);

  /** Checks what must hold of a node at all times. */
  default void checkSafety(SimNode node) {}

  /** Learns that a dead node's disk will never be read again. */
  default void onDiskLost(SimNode node) {}

  /** Gives the nodes that start from now on other settings. */
  default void changeSettings() {}

  /** Returns whether a node still runs with earlier settings. */
  default boolean isOutdated(SimNode node) {
    return false;
  }

  /** Returns how many nodes must be alive in the end, if so many ever were. */
  default int nodesNeeded() {
    return 1;
  }

  /** Learns that the faults are over, and that the live nodes will stay. */
  default void onCalm() {}

  /** Returns how many cycles the block may take to converge, once the samplers have. */
  default int patience() {
    return 0;
  }

  /** Fails until the block has converged. */
  void checkConverged();

  default boolean hasConverged() {
    try {
      checkConverged();
      return true;
    } catch (AssertionError notYet) {
      return false;
    }
  }

  /** Runs operations on the converged cluster, each of which must give the exact answer. */
  default void exercise() {}
}
