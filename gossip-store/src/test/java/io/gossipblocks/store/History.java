package io.gossipblocks.store;

import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.HistoryChecker.Promised;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Records operations as their callers see them. */
final class History {
  enum Outcome {
    PENDING,
    DONE,
    UNCERTAIN,
    FAILED
  }

  /** Times are nanoseconds. A value is null for a delete, and for a get that found nothing. */
  static final class Call {
    static final long NEVER = Long.MAX_VALUE / 2;

    final boolean isWrite;
    final Object caller;
    final String key;
    final long start;
    long end = NEVER;
    long lifetime = NEVER;
    String value;
    Outcome outcome = Outcome.PENDING;
    String failure = "";
    boolean afterSettling;

    /** The promise that a settled get breaks if it misses a write. */
    Promised keeps = Promised.DURABLE;

    /** Whether at most one node was in trouble, so that the call must succeed. */
    boolean mustSucceed;

    Call(boolean isWrite, Object caller, String key, String value, long start) {
      this.isWrite = isWrite;
      this.caller = caller;
      this.key = key;
      this.value = value;
      this.start = start;
    }

    @Override
    public String toString() {
      return "%s %s=%s %s, %.3f to %.3f s on %s%s"
          .formatted(
              isWrite ? "write" : "get",
              key,
              value,
              outcome,
              start / 1e9,
              end / 1e9,
              caller,
              failure);
    }
  }

  final List<Call> calls = new ArrayList<>();
  private final Cluster cluster;
  private long lastTime;
  private boolean settled;
  private boolean available;
  private Promised keeps = Promised.DURABLE;

  History(Cluster cluster) {
    this.cluster = cluster;
  }

  /** Puts a value that no other call puts. */
  void put(SimNode node, String key) {
    Call call = begin(true, node, key, "v" + calls.size());
    follow(call, cluster.on(node).put(key, call.value));
  }

  void put(SimNode node, String key, Duration lifetime) {
    Call call = begin(true, node, key, "v" + calls.size());
    call.lifetime = lifetime.toNanos();
    follow(call, cluster.on(node).put(key, call.value, lifetime));
  }

  void delete(SimNode node, String key) {
    follow(begin(true, node, key, null), cluster.on(node).delete(key));
  }

  void get(SimNode node, String key) {
    Call call = begin(false, node, key, null);
    follow(call, cluster.on(node).get(key).thenAccept(found -> call.value = found.orElse(null)));
  }

  /** Puts the keys "key0" and so on, and lets the last copies arrive. */
  List<String> fill(int count) {
    List<String> keys = IntStream.range(0, count).mapToObj(i -> "key" + i).toList();
    keys.forEach(key -> put(cluster.sim.randomNode(), key));
    cluster.sim.runCycles(10);
    return keys;
  }

  void getSome(int count, List<String> keys) {
    for (int i = 0; i < count; i++) {
      get(cluster.sim.randomNode(), keys.get(cluster.sim.random().nextInt(keys.size())));
    }
  }

  /** Says that from now on at most one node is in trouble. */
  void expectAvailability() {
    available = true;
  }

  /** Reads as {@link #readSettled(List)} does, after events under which this promise holds. */
  void readSettled(List<String> keys, Promised promise) {
    keeps = promise;
    readSettled(keys);
  }

  /** Schedules a mix of calls on random nodes and keys, at random times within the next cycle. */
  void scatter(int count, List<String> keys) {
    Simulator sim = cluster.sim;
    for (int i = 0; i < count; i++) {
      String key = keys.get(sim.random().nextInt(keys.size()));
      int kind = sim.random().nextInt(20);
      sim.schedule(
          Duration.ofNanos(sim.random().nextLong(sim.timing().cycle().toNanos())),
          () -> {
            SimNode node = sim.randomNode();
            switch (kind) {
              case 0, 1, 2, 3 -> put(node, key);
              case 4, 5 -> delete(node, key);
              case 6 -> put(node, key, Duration.ofSeconds(1 + sim.random().nextInt(20)));
              case 7 -> IntStream.range(0, 3).forEach(again -> put(node, key));
              default -> get(node, key);
            }
          });
    }
  }

  /** Reads each key twice, now that the faults have ended and the copies are in place. */
  void readSettled(List<String> keys) {
    settled = true;
    for (String key : keys) {
      get(cluster.sim.randomNode(), key);
      get(cluster.sim.randomNode(), key);
    }
    cluster.sim.run(cluster.sim.timing().deadline().plusSeconds(1));
  }

  long count(Outcome outcome) {
    return calls.stream().filter(call -> call.outcome == outcome).count();
  }

  private Call begin(boolean isWrite, SimNode node, String key, String value) {
    Call call = new Call(isWrite, node, key, value, now());
    call.afterSettling = settled;
    call.keeps = keeps;
    call.mustSucceed = available;
    calls.add(call);
    return call;
  }

  private void follow(Call call, CompletableFuture<?> future) {
    future.whenComplete(
        (value, failure) -> {
          call.end = now();
          call.failure = failure == null ? "" : ": " + failure.getMessage();
          call.outcome =
              failure == null
                  ? Outcome.DONE
                  : failure instanceof UncertainWriteException ? Outcome.UNCERTAIN : Outcome.FAILED;
        });
  }

  /** No two readings are equal, so that they give the order of events within an instant. */
  private long now() {
    lastTime = Math.max(lastTime + 1, cluster.sim.elapsed().toNanos());
    return lastTime;
  }
}
