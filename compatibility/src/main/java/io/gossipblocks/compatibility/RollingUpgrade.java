package io.gossipblocks.compatibility;

import io.gossipblocks.compatibility.program.StoreNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Replaces the three nodes of a durable store one by one, on their directories and addresses, while
 * the other two take writes. The second is killed, and the others close.
 */
final class RollingUpgrade {
  private static final int NODES = 3;
  private static final int EARLY_KEYS = 100;
  private static final int WRITES_A_STEP = 30;
  private static final int PATIENCE_SECONDS = 120;

  private interface Condition {
    boolean holds() throws IOException;
  }

  /** What a node said when it started. */
  private record Life(Child child, String address, String id, int earlyKeys) {}

  private final Map<Integer, Life> lives = new TreeMap<>();
  private final List<Child> started = new ArrayList<>();
  private final Writes writes = new Writes();
  private final List<String> breaks = new ArrayList<>();

  private RollingUpgrade() {}

  static List<String> breaks(Build old, Build current) throws InterruptedException {
    RollingUpgrade upgrade = new RollingUpgrade();
    try {
      upgrade.run(old, current);
    } catch (IOException | CompletionException e) {
      upgrade.breaks.add(String.valueOf(e.getMessage()));
    } finally {
      upgrade.started.forEach(Child::close);
    }
    return upgrade.breaks;
  }

  private void run(Build old, Build current) throws IOException, InterruptedException {
    for (int i = 0; i < NODES; i++) {
      start(old, i, "127.0.0.1:0");
    }
    awaitRing();
    for (int i = 0; i < EARLY_KEYS; i++) {
      String key = "early/" + i;
      await("a put", () -> writes.put(life(0).child(), key));
    }
    awaitAll("keys", String.valueOf(EARLY_KEYS));

    for (int i = 0; i < NODES && breaks.isEmpty(); i++) {
      writeThroughEach();
      replace(i, current);
    }
    if (breaks.isEmpty()) {
      writeThroughEach();
      // With all stopped at once, only the upgraded directories have the data.
      lives.values().forEach(life -> life.child().close());
      for (int i = 0; i < NODES; i++) {
        restart(current, i);
      }
      awaitRing();
      writeThroughEach();
    }
  }

  private void replace(int index, Build current) throws IOException, InterruptedException {
    List<Child> others =
        List.of(life((index + 1) % NODES).child(), life((index + 2) % NODES).child());
    AtomicBoolean replaced = new AtomicBoolean();
    CompletableFuture<Integer> acknowledged =
        CompletableFuture.supplyAsync(
            () -> writeUntil(replaced, others), task -> new Thread(task, "writer").start());
    try {
      if (index != 1) {
        life(index).child().ask("close");
      }
      life(index).child().close();
      restart(current, index);
      if (breaks.isEmpty()) {
        awaitRing();
      }
    } finally {
      replaced.set(true);
    }
    if (acknowledged.join() == 0) {
      breaks.add("no write was acknowledged while node " + index + " was replaced");
    }
  }

  private int writeUntil(AtomicBoolean done, List<Child> nodes) {
    int acknowledged = 0;
    try {
      for (int i = 0; !done.get(); i++) {
        acknowledged += writes.writeThrough(nodes.get(i % nodes.size())) ? 1 : 0;
        Thread.sleep(5);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return acknowledged;
  }

  /** Every node must be able to write, and to read all that was ever acknowledged. */
  private void writeThroughEach() throws IOException, InterruptedException {
    for (Life life : lives.values()) {
      await("every acknowledged write to be read", () -> writes.areReadThrough(life.child()));
      for (int i = 0; i < WRITES_A_STEP; i++) {
        await("a write to be acknowledged", () -> writes.writeThrough(life.child()));
      }
    }
  }

  private void restart(Build build, int index) throws IOException {
    Life before = life(index);
    start(build, index, before.address());
    if (!life(index).id().equals(before.id())) {
      breaks.add("node " + index + " lost its id");
    }
    int kept = life(index).earlyKeys();
    if (kept != EARLY_KEYS) {
      breaks.add("node " + index + " lost records: its disk has " + kept + " of " + EARLY_KEYS);
    }
  }

  private void start(Build build, int index, String address) throws IOException {
    List<String> arguments = new ArrayList<>();
    arguments.add(build.work().resolve("data-" + index).toString());
    arguments.add(address);
    lives.values().stream().map(Life::address).forEach(arguments::add);
    Child child = new Child(build, "store-" + index, StoreNode.class, arguments);
    started.add(child);
    String[] words = child.hear().split(" ", -1);
    lives.put(index, new Life(child, words[0], words[1], Integer.parseInt(words[2])));
  }

  private Life life(int index) {
    return Objects.requireNonNull(lives.get(index));
  }

  private void awaitRing() throws IOException, InterruptedException {
    awaitAll("links", String.valueOf(NODES - 1));
    awaitAll("ready", "ok");
  }

  private void awaitAll(String question, String answer) throws IOException, InterruptedException {
    for (Life life : lives.values()) {
      await(question + " to be " + answer, () -> life.child().ask(question).equals(answer));
    }
  }

  private static void await(String what, Condition condition)
      throws IOException, InterruptedException {
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (!condition.holds()) {
      if (System.nanoTime() - end > 0) {
        throw new IOException("waited " + PATIENCE_SECONDS + " s for " + what);
      }
      Thread.sleep(50);
    }
  }
}
