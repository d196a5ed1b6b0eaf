package io.gossipblocks.system.swarm;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.state.Expiry;
import io.gossipblocks.state.SharedMap;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.SharedObjects;
import io.gossipblocks.state.SharedSet;
import io.gossipblocks.state.SharedState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Shared counters, a set and a map. Each increment is a bit of its own, with a spare bit above it,
 * so a value tells exactly which it holds and whether one was counted twice. Each element and each
 * value is written once, so one that returns is known to have been removed.
 */
final class StateWorkload implements Workload {
  private static final int INCREMENTS_PER_COUNTER = 31;
  private static final int KEYS = 4;

  /** A writer stays in what never expires, so a run without end lets only the first write there. */
  private static final int LASTING_WRITERS = 20;

  /** One installation, and what it has read so far. */
  private static final class Reader {
    SharedObjects state;
    boolean writesLasting;
    final Set<String> told = new HashSet<>();
    Set<Integer> increments = Set.of();
    Set<String> present = Set.of();
    final Set<String> gone = new HashSet<>();

    SharedSet<String> set() {
      return state.set("set", Codec.utf8());
    }

    SharedMap<String, String> map() {
      return state.map("map", Codec.utf8(), Codec.utf8());
    }
  }

  private final Cluster cluster;
  private final Dice dice;
  private final Expiry window;
  private final int largestValue;
  private final Deployment<Reader> readers;
  private final Set<SimNode> everyNode = new HashSet<>();

  /** The elements that nobody has removed, and that do not expire. */
  private final Set<String> lasting = new HashSet<>();

  private final Set<Integer> owedIncrements = new HashSet<>();
  private final Set<String> owedElements = new HashSet<>();
  private final Set<String> owedRemovals = new HashSet<>();
  private int installations;
  private int increments;
  private int writes;

  StateWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    window = Expiry.every(cluster.plan.cycles(dice.oneOf(3, 20)));
    largestValue = cluster.plan.size() > 16 ? 20 : dice.oneOf(20, 20, 3000);
    readers = cluster.deploy(node -> install(node, peers.apply(node)));
  }

  private Reader install(SimNode node, PeerSampler peers) {
    Reader reader = new Reader();
    Duration skew = cluster.plan.cycles(dice.oneOf(1, 5, 20));
    reader.state = cluster.install(node, SharedState.over(peers).clockSkew(skew));
    reader.writesLasting = cluster.judge.keepsRecords() || installations++ < LASTING_WRITERS;
    reader
        .set()
        .watch(
            change -> {
              reader.told.addAll(change.added());
              reader.told.removeAll(change.removed());
            });
    if (cluster.judge.keepsRecords()) {
      everyNode.add(node);
    }
    return reader;
  }

  @Override
  public void act(SimNode node) {
    Reader reader = readers.on(node);
    try {
      reader.state.counter("recent", window).add(1);
      if (reader.writesLasting) {
        increment(reader);
        change(reader);
      }
    } catch (GossipException e) {
      boolean isLeaving = cluster.leftAt(node).isPresent() || cluster.reinstalls.isChanging(node);
      Judge.require(isLeaving, "%s refused a write: %s", node, e);
    } catch (ArithmeticException e) {
      Judge.require(!cluster.judge.keepsRecords(), "%s has an overflow: %s", node, e);
    }
    checkSafety(node);
  }

  private void increment(Reader reader) {
    int counter = increments / INCREMENTS_PER_COUNTER;
    long amount = signOf(counter) << (2 * (increments % INCREMENTS_PER_COUNTER));
    reader.state.counter("c" + counter).add(amount);
    increments += cluster.judge.keepsRecords() ? 1 : 0;
  }

  private static long signOf(int counter) {
    return counter % 2 == 0 ? 1 : -1;
  }

  private void change(Reader reader) {
    String text = ++writes + "v".repeat(dice.skewed(1, 20));
    String key = "k" + dice.between(1, KEYS);
    Duration lifetime = cluster.plan.cycles(dice.skewed(1, 30));
    List<String> elements = List.copyOf(reader.set().elements());
    int choice = elements.size() > 8 ? 0 : dice.between(elements.isEmpty() ? 1 : 0, 6);
    switch (choice) {
      case 0 -> {
        String element = dice.among(elements);
        reader.set().remove(element);
        lasting.remove(element);
      }
      case 1, 2 -> {
        reader.set().add(text);
        if (cluster.judge.keepsRecords()) {
          lasting.add(text);
        }
      }
      case 3 -> reader.set().add(text, lifetime);
      case 4 -> reader.map().put(key, text + "v".repeat(dice.skewed(1, largestValue)));
      case 5 -> reader.map().put(key, text, lifetime);
      default -> reader.map().remove(key);
    }
  }

  @Override
  public void checkSafety(SimNode node) {
    if (!cluster.judge.keepsRecords()) {
      return;
    }
    Reader reader = readers.on(node);
    Set<Integer> held = incrementsOf(node, reader);
    Judge.require(held.containsAll(reader.increments), "%s has lost an increment", node);
    reader.increments = held;
    Set<String> present = new HashSet<>(reader.set().elements());
    present.addAll(reader.map().entries().values());
    Judge.require(
        Collections.disjoint(present, reader.gone), "%s has something removed back", node);
    reader.present.stream().filter(text -> !present.contains(text)).forEach(reader.gone::add);
    Judge.require(Collections.disjoint(lasting, reader.gone), "%s has lost an element", node);
    reader.present = present;
  }

  private Set<Integer> incrementsOf(SimNode node, Reader reader) {
    Set<Integer> held = new HashSet<>();
    for (int counter = 0; counter <= increments / INCREMENTS_PER_COUNTER; counter++) {
      long bits = signOf(counter) * reader.state.counter("c" + counter).value();
      for (; bits != 0; bits &= bits - 1) {
        int bit = Long.numberOfTrailingZeros(bits);
        int increment = counter * INCREMENTS_PER_COUNTER + bit / 2;
        Judge.require(bit % 2 == 0 && increment < increments, "%s has counted twice", node);
        held.add(increment);
      }
    }
    return held;
  }

  /** What any survivor has, all must get; and everything, if every leaver found an heir. */
  @Override
  public void onCalm() {
    for (SimNode node : cluster.live()) {
      checkSafety(node);
      Reader reader = readers.on(node);
      owedIncrements.addAll(reader.increments);
      reader.present.stream().filter(lasting::contains).forEach(owedElements::add);
      owedRemovals.addAll(reader.gone);
    }
    if (cluster.isOrderly()
        && everyNode.stream().allMatch(node -> node.isAlive() || hasHandedOver(node))) {
      IntStream.range(0, increments).forEach(owedIncrements::add);
      owedElements.addAll(lasting);
    }
  }

  private boolean hasHandedOver(SimNode node) {
    return cluster.leftAt(node).isPresent()
        && node.counters().getOrDefault("state.handovers-failed", 0L) == 0;
  }

  @Override
  public int patience() {
    return 60;
  }

  @Override
  public void checkConverged() {
    List<Object> expected = contentOf(readers.live().get(0));
    for (SimNode node : cluster.live()) {
      Reader reader = readers.on(node);
      Judge.requireReady(node, reader.state);
      Judge.require(contentOf(reader).equals(expected), "%s differs from the first node", node);
      Judge.require(reader.told.equals(reader.set().elements()), "%s was told otherwise", node);
      checkSafety(node);
      Judge.require(reader.increments.containsAll(owedIncrements), "%s lacks an increment", node);
      Judge.require(reader.present.containsAll(owedElements), "%s lacks an element", node);
      Judge.require(
          Collections.disjoint(reader.present, owedRemovals), "%s has what was removed", node);
    }
  }

  /** Clocks that have jumped stay wrong, and then nodes are in different windows. */
  private List<Object> contentOf(Reader reader) {
    List<Object> content =
        new ArrayList<>(List.of(reader.set().elements(), reader.map().entries()));
    for (SharedObjectId object : reader.state.list("")) {
      boolean counts =
          object.expiry().equals(Expiry.never())
              || !cluster.plan.faults().contains(Fault.CLOCK_JUMP);
      if (counts && object.kind() == SharedObjectId.Kind.COUNTER) {
        try {
          content.add(reader.state.counter(object.name(), object.expiry()).value());
        } catch (ArithmeticException afterAbsurdShares) {
          content.add(afterAbsurdShares.getMessage());
        }
      }
    }
    return content;
  }

  @Override
  public void exercise() {
    readers.live().stream().limit(8).forEach(reader -> reader.state.counter("last").add(1));
    long total = Math.min(8, cluster.size());
    BooleanSupplier isExact =
        () -> readers.live().stream().allMatch(it -> it.state.counter("last").value() == total);
    Judge.require(cluster.sim.runUntil(isExact, 10), "a new counter has not reached all");
  }
}
