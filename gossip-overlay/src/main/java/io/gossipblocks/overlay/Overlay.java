package io.gossipblocks.overlay;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.Subscription;
import java.util.List;
import java.util.function.Consumer;

/**
 * One node's place in an overlay that {@link TMan} builds. It is ready once it has a neighbour, or
 * is a cluster of one. Only the library implements it.
 *
 * @param <P> the type of the profiles
 */
public interface Overlay<P> extends Block {
  /**
   * Returns the best nodes found so far, best first, in an immutable list. A neighbour may have
   * died lately, and need not have this node as its neighbour.
   */
  List<Neighbour<P>> neighbours();

  /** Tells a listener the new list whenever a neighbour, its profile or their order changes. */
  Subscription onNeighbourChange(Consumer<? super List<Neighbour<P>>> listener);

  /** Returns the profile that this node was last given. */
  P profile();

  /**
   * Gives this node a new profile, and moves it to its new place in the cycles that follow.
   *
   * @throws IllegalArgumentException if it takes more than {@link TMan#MAX_PROFILE_BYTES}
   */
  void setProfile(P profile);

  /**
   * Gives the signal that {@link TMan#awaitSignal} waits for, which spreads from here to all nodes.
   * A node that has started already searches afresh.
   */
  void start();

  /**
   * Returns whether this node has stopped searching, because its neighbours have stopped changing.
   * That says nothing of other nodes. It is false before the start signal.
   */
  boolean isQuiet();
}
