package io.gossipblocks.benchmarks.storage;

import static io.gossipblocks.benchmarks.Trial.report;
import static io.gossipblocks.benchmarks.Trial.seconds;

import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Takes the kind of store and the number of nodes. Both libraries run the same steps. */
public final class StorageTrial {
  private static final int IN_FLIGHT = 64;

  private final Stores stores;
  private final int nodes;
  private final byte[] value = new byte[100];
  private final String[] keys =
      IntStream.range(0, Trial.scaled(10_000, 100))
          .mapToObj(i -> "key-" + i)
          .toArray(String[]::new);

  private StorageTrial(Stores stores, int nodes) {
    this.stores = stores;
    this.nodes = nodes;
    new Random(1).nextBytes(value);
  }

  public static void main(String[] arguments) {
    Trial.run(
        () -> {
          String kind = arguments[0];
          int nodes = Integer.parseInt(arguments[1]);
          Stores stores =
              kind.equals("hazelcast") ? new HazelcastStores(nodes) : new GossipStores(kind, nodes);
          new StorageTrial(stores, nodes).measure();
        });
  }

  private void measure() {
    for (int i = 0; i < keys.length; i++) {
      stores.putAndWait(i % nodes, keys[i], value);
    }
    IntFunction<CompletionStage<?>> put = node -> stores.put(node, anyKey(), value);
    IntFunction<CompletionStage<?>> get =
        node ->
            stores.get(node, anyKey()).thenAcceptAsync(StorageTrial::requireFound, Stores.INLINE);
    perSecond(put, seconds(30));
    report("puts/s, 64 in flight", perSecond(put, seconds(10)));
    perSecond(get, seconds(10));
    report("gets/s, 64 in flight", perSecond(get, seconds(10)));
    oneAtATime(seconds(5));
    Histogram nanos = oneAtATime(seconds(10));
    report("microseconds for a lone put, p50", nanos.getValueAtPercentile(50) / 1e3);
    report("microseconds for a lone put, p99", nanos.getValueAtPercentile(99) / 1e3);
  }

  /**
   * Runs clients that each begin an operation when their last ends. One failure fails the trial.
   */
  private double perSecond(IntFunction<CompletionStage<?>> operation, Duration duration) {
    long start = System.nanoTime();
    List<Client> clients = new ArrayList<>();
    for (int i = 0; i < IN_FLIGHT; i++) {
      clients.add(new Client(operation, i, start + duration.toNanos()));
    }
    clients.forEach(Client::next);
    return clients.stream().mapToInt(client -> client.count.join()).sum()
        / Probe.secondsSince(start);
  }

  private Histogram oneAtATime(Duration duration) {
    Histogram nanos = new Histogram(3);
    long start = System.nanoTime();
    for (int count = 0; System.nanoTime() - start < duration.toNanos(); count++) {
      String key = anyKey();
      long before = System.nanoTime();
      stores.putAndWait(count % nodes, key, value);
      nanos.recordValue(System.nanoTime() - before);
    }
    return nanos;
  }

  private String anyKey() {
    return keys[ThreadLocalRandom.current().nextInt(keys.length)];
  }

  private static void requireFound(boolean found) {
    if (!found) {
      throw new IllegalStateException("a stored key was not found");
    }
  }

  /** It has no thread: one that must compete with a peer's many would hold that peer back. */
  private final class Client {
    private final CompletableFuture<Integer> count = new CompletableFuture<>();
    private final IntFunction<CompletionStage<?>> operation;
    private final int firstNode;
    private final long endsAt;
    private int done;

    Client(IntFunction<CompletionStage<?>> operation, int firstNode, long endsAt) {
      this.operation = operation;
      this.firstNode = firstNode;
      this.endsAt = endsAt;
    }

    void next() {
      operation.apply((firstNode + done) % nodes).whenCompleteAsync(this::onEnd, Stores.INLINE);
    }

    private void onEnd(@Nullable Object unusedResult, @Nullable Throwable failure) {
      done++;
      if (failure != null) {
        count.completeExceptionally(failure);
      } else if (System.nanoTime() - endsAt >= 0) {
        count.complete(done);
      } else {
        next();
      }
    }
  }
}
