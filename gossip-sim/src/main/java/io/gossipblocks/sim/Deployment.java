package io.gossipblocks.sim;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/**
 * An application that runs on every simulated node, also on those that join or restart later.
 *
 * @param <H> the handle that each node has of it
 */
public final class Deployment<H> {
  private final Population population;
  private final int slot;
  private final Function<? super SimNode, ? extends H> installer;

  Deployment(Population population, int slot, Function<? super SimNode, ? extends H> installer) {
    this.population = population;
    this.slot = slot;
    this.installer = installer;
  }

  void installOn(SimNode node) {
    H handle = Objects.requireNonNull(installer.apply(node), "a deployment must return a handle");
    node.handles = Arrays.copyOf(node.handles, Math.max(node.handles.length, slot + 1));
    node.handles[slot] = handle;
  }

  /**
   * Runs the installer again on a node, whose blocks of this deployment must have been uninstalled,
   * and returns the handle that takes the old one's place.
   */
  public H reinstallOn(SimNode node) {
    installOn(node);
    return on(node);
  }

  /** Returns a node's handle, also after it has died. */
  @SuppressWarnings("unchecked") // Only installOn fills this slot.
  public H on(SimNode node) {
    if (slot >= node.handles.length || node.handles[slot] == null) {
      throw new IllegalArgumentException("this deployment is not installed on " + node);
    }
    return (H) node.handles[slot];
  }

  /** Returns the handle of the live node with this index. */
  public H on(int index) {
    return on(population.node(index));
  }

  /** Returns the live nodes' handles, in the order of {@link Simulator#liveNodes}. */
  public List<H> live() {
    return population.live().stream().map(this::on).toList();
  }
}
