package io.gossipblocks.benchmarks.storage;

import static io.gossipblocks.benchmarks.Trial.report;
import static io.gossipblocks.benchmarks.Trial.seconds;

import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Takes the kind of store and the number of nodes. Both libraries run the same steps. */
public final class StorageTrial {
  private static final int IN_FLIGHT = 64;

  private final Stores stores;
  private final int nodes;
  private final Random random = new Random(1);
  private final byte[] value = new byte[100];
  private final String[] keys =
      IntStream.range(0, Trial.scaled(10_000, 100))
          .mapToObj(i -> "key-" + i)
          .toArray(String[]::new);

  private StorageTrial(Stores stores, int nodes) {
    this.stores = stores;
    this.nodes = nodes;
    random.nextBytes(value);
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

  private void measure() throws InterruptedException {
    for (int i = 0; i < keys.length; i++) {
      stores.putAndWait(i % nodes, keys[i], value);
    }
    IntFunction<CompletionStage<?>> put = node -> stores.put(node, anyKey(), value);
    IntFunction<CompletionStage<?>> get =
        node ->
            stores.get(node, anyKey()).thenAcceptAsync(StorageTrial::requireFound, Stores.INLINE);
    perSecond(put, seconds(20));
    report("puts/s, 64 in flight", perSecond(put, seconds(10)));
    perSecond(get, seconds(10));
    report("gets/s, 64 in flight", perSecond(get, seconds(10)));
    oneAtATime(seconds(5));
    Histogram nanos = oneAtATime(seconds(10));
    report("microseconds for a lone put, p50", nanos.getValueAtPercentile(50) / 1e3);
    report("microseconds for a lone put, p99", nanos.getValueAtPercentile(99) / 1e3);
  }

  /** One failed operation fails the trial. */
  private double perSecond(IntFunction<CompletionStage<?>> operation, Duration duration)
      throws InterruptedException {
    Semaphore room = new Semaphore(IN_FLIGHT);
    AtomicReference<Throwable> failure = new AtomicReference<>();
    long start = System.nanoTime();
    int count = 0;
    while (System.nanoTime() - start < duration.toNanos() && failure.get() == null) {
      room.acquire();
      operation
          .apply(count++ % nodes)
          .whenCompleteAsync(
              (result, thrown) -> {
                if (thrown != null) {
                  failure.set(thrown);
                }
                room.release();
              },
              Stores.INLINE);
    }
    room.acquire(IN_FLIGHT);
    if (failure.get() != null) {
      throw new IllegalStateException("an operation failed", failure.get());
    }
    return count / Probe.secondsSince(start);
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
    return keys[random.nextInt(keys.length)];
  }

  private static void requireFound(boolean found) {
    if (!found) {
      throw new IllegalStateException("a stored key was not found");
    }
  }
}
