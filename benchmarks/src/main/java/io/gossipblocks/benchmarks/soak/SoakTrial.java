package io.gossipblocks.benchmarks.soak;

import static io.gossipblocks.benchmarks.Trial.report;
import static io.gossipblocks.benchmarks.Trial.seconds;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Timing;
import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Stack;
import io.gossipblocks.benchmarks.Trial;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Newscast;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Sealed nodes with every block take a steady load on a fixed set of keys, while one after the
 * other crashes or leaves and is replaced. It fails if the heap grows, or an operation never ends.
 */
public final class SoakTrial {
  private static final int NODES = Trial.scaled(16, 5);
  private static final int KEYS = Trial.scaled(2000, 50);
  private static final int SAMPLES = Trial.scaled(60, 12);
  private static final Duration BETWEEN_SAMPLES = seconds(10);
  private static final Duration BETWEEN_BURSTS = Duration.ofMillis(20);
  private static final int BURST = Trial.scaled(20, 2);
  private static final double MAX_GROWTH = 0.1;

  private record Member(GossipNode node, Stack stack) {}

  private final GossipNode.Builder builder =
      GossipNode.builder().timing(Timing.local()).keys(Keyring.of(Keyring.generateKey()));
  private final List<Member> members = new ArrayList<>();
  private final Random random = new Random(1);
  private final AtomicLong succeeded = new AtomicLong();
  private final AtomicLong failed = new AtomicLong();
  private final AtomicLong heard = new AtomicLong();
  private final Map<String, Integer> reasons = new ConcurrentSkipListMap<>();
  private long started;

  private SoakTrial() {}

  public static void main(String[] arguments) {
    Trial.run(new SoakTrial()::measure);
  }

  private void measure() {
    while (members.size() < NODES) {
      members.add(start());
    }
    members.forEach(member -> member.stack().store().ready().join());
    double[] heap = new double[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
      replaceOne(i % 2 == 0);
      load();
      heap[i] = Probe.liveHeapBytes() / (double) (1 << 20);
      System.err.printf(
          "%.1f MiB, %d threads, %d failed%n", heap[i], Probe.threads(), failed.get());
    }
    Probe.await("every operation to end", () -> succeeded.get() + failed.get() == started);

    // The first quarter is left out: the store and the bounded buffers are still filling.
    double early = Probe.median(Arrays.copyOfRange(heap, SAMPLES / 4, SAMPLES / 2));
    double late = Probe.median(Arrays.copyOfRange(heap, SAMPLES * 3 / 4, SAMPLES));
    report("MiB of heap, second quarter", early);
    report("MiB of heap, last quarter", late);
    report("operations that succeeded", (double) succeeded.get());
    report("operations that failed", (double) failed.get());
    reasons.forEach((reason, count) -> report("of those, " + reason, count));
    report("broadcasts heard", (double) heard.get());
    boolean grew = late > early * (1 + MAX_GROWTH) && !Trial.isSmoke(); // Too short to fill them.
    if (grew || failed.get() > succeeded.get()) {
      throw new IllegalStateException(
          "the heap went from %.1f to %.1f MiB, and %d of %d operations failed"
              .formatted(early, late, failed.get(), started));
    }
  }

  private Member start() {
    GossipNode node = builder.transport(UdpTransport.bind("127.0.0.1:0")).start();
    if (members.isEmpty()) {
      builder.seeds(node.self().address().toString());
    }
    Stack stack = Stack.install(node, node.install(Newscast.create()));
    stack.topic().onMessage(message -> heard.incrementAndGet());
    return new Member(node, stack);
  }

  /** The seed stays. */
  private void replaceOne(boolean crash) {
    int index = 1 + random.nextInt(NODES - 1);
    GossipNode old = members.set(index, start()).node();
    if (crash) {
      old.halt();
    } else {
      old.close();
    }
  }

  private void load() {
    long start = System.nanoTime();
    while (System.nanoTime() - start < BETWEEN_SAMPLES.toNanos()) {
      for (int i = 0; i < BURST; i++) {
        started++;
        var unused =
            operate(members.get(random.nextInt(NODES)).stack())
                .whenComplete((value, thrown) -> onEnd(thrown));
      }
      Probe.pause(BETWEEN_BURSTS);
    }
  }

  private void onEnd(@Nullable Throwable thrown) {
    (thrown == null ? succeeded : failed).incrementAndGet();
    if (thrown != null) {
      Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
      reasons.merge(
          cause instanceof GossipException known ? known.reason().name() : String.valueOf(cause),
          1,
          Integer::sum);
    }
  }

  private CompletableFuture<?> operate(Stack stack) {
    String key = "key-" + random.nextInt(KEYS);
    // One in a hundred is large enough to travel in pieces.
    byte[] value = new byte[random.nextInt(100) == 0 ? 5000 : 100];
    stack.stats().set("load", random.nextDouble());
    int dice = random.nextInt(100);
    if (dice < 2) {
      return stack.topic().publish(value);
    } else if (dice < 10) {
      return stack.store().delete(key);
    }
    return dice < 50 ? stack.store().put(key, value) : stack.store().get(key);
  }
}
