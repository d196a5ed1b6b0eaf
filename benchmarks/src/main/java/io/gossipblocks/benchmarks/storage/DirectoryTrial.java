package io.gossipblocks.benchmarks.storage;

import static io.gossipblocks.benchmarks.Trial.report;

import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.InMemoryNetwork;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.store.DataDirectory;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** One data directory alone. Takes "opening" or "overwriting". */
public final class DirectoryTrial {
  private static final int VALUE_BYTES = 100;
  private static final int PUTS_PER_FILLING_COMMIT = 1000;
  private static final int PUTS_PER_COMMIT = 64;
  private static final int ROUNDS = 3;

  private final Random random = new Random(1);

  private DirectoryTrial() {}

  public static void main(String[] arguments) {
    Trial.run(
        () -> {
          DirectoryTrial trial = new DirectoryTrial();
          if (arguments[0].equals("opening")) {
            trial.open(Trial.scaled(1_000_000, 1000));
          } else {
            trial.overwrite("100 bytes", 200_000, () -> VALUE_BYTES);
            trial.overwrite("2,300 bytes", 20_000, () -> 2300);
            trial.overwrite("0 to 4,000 bytes", 20_000, () -> trial.random.nextInt(4001));
          }
        });
  }

  private void open(int keys) throws IOException {
    Path directory = Trial.scratch();
    try (DataDirectory data = DataDirectory.open(directory)) {
      for (int i = 1; i <= keys; i++) {
        data.put(key(i), entry());
        if (i % PUTS_PER_FILLING_COMMIT == 0) {
          data.commit();
        }
      }
    }
    long start = System.nanoTime();
    DataDirectory data = DataDirectory.open(directory);
    report("s to open and check", Probe.secondsSince(start));
    GossipNode node =
        GossipNode.builder()
            .transport(InMemoryNetwork.create().transport())
            .identity(data.nodeId(), data.incarnation())
            .start();
    KeyValueStore<byte[]> store =
        node.install(
            ReplicatedStore.over(node.install(Symphony.over(node.install(Newscast.create()))))
                .storage(data));
    Probe.await("the keys", () -> store.ready().isDone() && store.localKeys() == keys);
    report("s until the store is ready", Probe.secondsSince(start));
  }

  /** Writes every key once and then keys at random, and watches the size of all the files. */
  private void overwrite(String name, int realKeys, IntSupplier recordBytes) throws IOException {
    int[] sizes = new int[Trial.scaled(realKeys, 200)];
    Path directory = Trial.scratch();
    long live = 0;
    double worst = 0;
    try (DataDirectory data = DataDirectory.open(directory)) {
      for (int i = 0; i < (1 + ROUNDS) * sizes.length; i++) {
        int index = i < sizes.length ? i : random.nextInt(sizes.length);
        String key = key(index);
        byte[] record = new byte[recordBytes.getAsInt()];
        random.nextBytes(record);
        data.put(key, record);
        live += key.length() + record.length - sizes[index];
        sizes[index] = key.length() + record.length;
        if (i % PUTS_PER_COMMIT == 0) {
          data.commit();
          worst = i < sizes.length ? 0 : Math.max(worst, (double) size(directory) / live);
        }
      }
    }
    report("files over live data at most, records of " + name, worst);
  }

  /** A value that never expires, as docs/storage-format.md lays it out. */
  private byte[] entry() {
    return ByteBuffer.allocate(2 * Long.BYTES + 2 + VALUE_BYTES)
        .putLong(System.currentTimeMillis() << 16)
        .putLong(random.nextLong())
        .put((byte) 0)
        .put((byte) VALUE_BYTES)
        .array();
  }

  private static String key(int index) {
    return "key-" + index;
  }

  private static long size(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }
}
