package io.gossipblocks.system.swarm;

import io.gossipblocks.api.Protocol;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Uninstalls a block on a running node, and installs it again with all that went with it. It is not
 * told what is built on what, so a block that fails to say so stays on a dead one, and is caught.
 */
final class Reinstalls {
  /** What one deployment has installed on one node. */
  private static final class Part {
    final int deployment;
    final List<Object> handles = new ArrayList<>();
    boolean hasEnded;

    Part(int deployment) {
      this.deployment = deployment;
    }
  }

  private final Simulator sim;
  private final Predicate<SimNode> stays;
  private final List<Deployment<?>> deployments = new ArrayList<>();
  private final Map<SimNode, List<Part>> parts = new HashMap<>();
  private final Set<SimNode> changing = new HashSet<>();
  private @Nullable Part installing;

  /** A node that does not stay gets nothing installed again. */
  Reinstalls(Simulator sim, Predicate<SimNode> stays) {
    this.stays = stays;
    this.sim = sim;
  }

  <H> Deployment<H> deploy(Function<SimNode, H> installer) {
    int number = deployments.size();
    Deployment<H> deployment =
        sim.deploy(
            node -> {
              parts.keySet().removeIf(other -> !other.isAlive());
              Part part = new Part(number);
              parts.computeIfAbsent(node, key -> new ArrayList<>()).add(part);
              installing = part;
              H handle = installer.apply(node);
              installing = null;
              return handle;
            });
    deployments.add(deployment);
    return deployment;
  }

  <H> H install(SimNode node, Protocol<H> protocol) {
    Part part = installing;
    if (part == null) {
      return node.install(protocol);
    }
    H handle =
        node.install(
            context -> {
              context.onClose(() -> part.hasEnded = true);
              return protocol.start(context);
            });
    part.handles.add(handle);
    return handle;
  }

  /** Returns the block that each deployment's others are built on, the first installed first. */
  List<Object> handlesOf(SimNode node) {
    return parts.get(node).stream()
        .sorted(Comparator.comparingInt(part -> part.deployment))
        .flatMap(part -> part.handles.stream().limit(1))
        .toList();
  }

  /** Uninstalls a block, and installs it again after a gap, unless the node is at that already. */
  void begin(SimNode node, Object handle, Duration grace, Duration gap) {
    if (changing.add(node)) {
      node.uninstall(handle, grace)
          .whenComplete((done, closed) -> sim.schedule(gap, () -> finish(node)));
    }
  }

  private void finish(SimNode node) {
    changing.remove(node);
    if (node.isAlive() && stays.test(node)) {
      List<Part> ended = parts.get(node).stream().filter(part -> part.hasEnded).toList();
      parts.get(node).removeAll(ended);
      ended.stream()
          .map(part -> part.deployment)
          .sorted()
          .forEach(number -> deployments.get(number).reinstallOn(node));
    }
  }

  boolean isChanging(SimNode node) {
    return changing.contains(node);
  }
}
