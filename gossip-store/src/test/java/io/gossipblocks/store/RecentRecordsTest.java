package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Codec;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A get of a record that a data directory has in memory does not wait for the disk's thread. */
class RecentRecordsTest {
  private final Simulator sim = Simulator.builder().build();
  private final SimNode node = sim.addNode();
  private DataDirectory disk;
  private KeyValueStore<String> store;

  @BeforeEach
  void putAKeyAndStallTheDisk(@TempDir Path directory) throws IOException {
    disk = DataDirectory.open(directory);
    var router = node.install(Symphony.over(node.install(Newscast.create())));
    store = node.install(ReplicatedStore.over(router).storage(disk)).withCodec(Codec.utf8());
    sim.await(store.put("k", "committed"));
    node.stallOffloads(Duration.ofMinutes(1));
  }

  @AfterEach
  void closeTheDisk() throws IOException {
    disk.close();
  }

  private CompletableFuture<Optional<String>> getForACycle() {
    CompletableFuture<Optional<String>> get = store.get("k");
    sim.runCycles(1);
    return get;
  }

  @Test
  void aCommittedRecordIsGivenWhileACommitRuns() {
    store.put("k", "waiting");
    assertThat(getForACycle()).isCompletedWithValue(Optional.of("committed"));
  }

  @Test
  void aRecordThatIsNotCommittedIsNotGiven() throws IOException {
    disk.put("k", new Entry("k", new Version(1, 1), Entry.NEVER, new byte[1]).toRecord());
    assertThat(getForACycle()).isNotDone();
  }

  @Test
  void noneIsGivenOnceTheDiskCountsAsStalled() {
    store.put("k", "waiting");
    sim.runCycles(5);
    assertThat(getForACycle()).isNotDone();
  }
}
