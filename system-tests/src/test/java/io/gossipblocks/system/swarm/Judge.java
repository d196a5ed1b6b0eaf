package io.gossipblocks.system.swarm;

import io.gossipblocks.api.Block;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Knows what really happened, and so can tell when a node says something else. */
final class Judge {
  private record Pending(SimNode node, String what, CompletableFuture<?> future, Duration due) {}

  private final Simulator sim;
  private final boolean keepsRecords;
  private final Set<Object> facts = new HashSet<>();
  private final List<Pending> pending = new ArrayList<>();
  private @Nullable Throwable verdict;

  /** One that keeps no records takes no memory, and believes whatever it is told. */
  Judge(Simulator sim, boolean keepsRecords) {
    this.sim = sim;
    this.keepsRecords = keepsRecords;
  }

  static void require(boolean condition, String complaint, Object... details) {
    if (!condition) {
      throw new AssertionError(complaint.formatted(details));
    }
  }

  static void requireReady(SimNode node, Block block) {
    CompletableFuture<Void> ready = block.ready();
    require(ready.isDone() && !ready.isCompletedExceptionally(), "%s is not ready", node);
  }

  boolean keepsRecords() {
    return keepsRecords;
  }

  /** Records a fact, and returns whether it is new. */
  boolean note(Object... fact) {
    return !keepsRecords || facts.add(List.of(fact));
  }

  boolean isNoted(Object... fact) {
    return facts.contains(List.of(fact));
  }

  void requireNoted(SimNode witness, Object... fact) {
    List<Object> claim = List.of(fact);
    require(!keepsRecords || facts.contains(claim), "%s made up %s", witness, claim);
  }

  /** Requires a future to end by its deadline, with a value or a {@link GossipException}. */
  <T> void watch(
      SimNode node,
      String what,
      CompletableFuture<T> future,
      Consumer<? super T> onValue,
      Consumer<GossipException> onFailure) {
    pending.add(new Pending(node, what, future, sim.elapsed().plus(sim.timing().deadline())));
    future
        .handle(
            (value, thrown) -> {
              Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
              if (cause == null) {
                onValue.accept(value);
              } else if (cause instanceof GossipException failure) {
                onFailure.accept(failure);
              } else {
                throw new AssertionError(what + " on " + node + " failed oddly", cause);
              }
              return null;
            })
        .exceptionally(thrown -> verdict = thrown.getCause());
  }

  /** Requires a condition from code whose exceptions the library would catch. */
  void remember(boolean condition, String complaint, Object... details) {
    if (!condition) {
      verdict = new AssertionError(complaint.formatted(details));
    }
  }

  /** Throws what a watcher has found, or names a future that is overdue. */
  void review(Predicate<SimNode> isPaused) {
    if (verdict != null) {
      throw new AssertionError(verdict.getMessage(), verdict);
    }
    pending.removeIf(each -> each.future().isDone());
    for (Pending each : pending) {
      boolean isOverdue = sim.elapsed().compareTo(each.due()) > 0 && !isPaused.test(each.node());
      require(!isOverdue, "%s on %s has outlived its deadline", each.what(), each.node());
    }
  }

  /** A suspended node's deadlines stand still with its clock. */
  void postpone(SimNode node, Duration by) {
    pending.replaceAll(
        each ->
            each.node() == node
                ? new Pending(node, each.what(), each.future(), each.due().plus(by))
                : each);
  }

  boolean isWaiting() {
    return !pending.isEmpty();
  }
}
