package io.gossipblocks.store.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.sync.SyncFormat;
import io.gossipblocks.store.internal.sync.SyncMessage;
import io.gossipblocks.store.internal.sync.SyncMessage.Succeeded;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two of three holders hear that the history has passed on, while their ring shows no change. */
class DisplacedHoldersTest {
  private static final long LATER_GENERATION = 1000;
  private static final List<Long> STRANGERS = List.of(1L, 2L, 3L);

  private final Simulator sim = Simulator.builder().build();
  private final List<SimNode> nodes = sim.addNodes(3);
  private final List<SimNode> told = nodes.subList(0, 2);
  private final List<KeyValueStore<byte[]>> stores = new ArrayList<>();

  @BeforeEach
  void start() {
    for (SimNode node : nodes) {
      DhtRouter router = node.install(Symphony.over(node.install(Newscast.create())));
      stores.add(node.install(ReplicatedStore.over(router)));
    }
    sim.runCycles(30);
  }

  /** The new holders would never see such a write, and would call its key absent. */
  @Test
  void theyAcknowledgeNoWriteUntilTheirRingHasHadTimeToChange() {
    tell(LATER_GENERATION, STRANGERS);
    assertThat(put()).isCompletedExceptionally();

    sim.runCycles(6);
    assertThat(put()).isCompletedWithValue(null);
  }

  @Test
  void newsThatIsOldDisplacesNobody() {
    tell(1, STRANGERS);
    assertThat(put()).isCompletedWithValue(null);
  }

  @Test
  void thoseAmongTheNewHoldersGoOn() {
    tell(LATER_GENERATION, List.of(told.get(0).self().id(), told.get(1).self().id(), 3L));
    assertThat(put()).isCompletedWithValue(null);
  }

  private void tell(long generation, List<Long> holders) {
    Succeeded news =
        new Succeeded(0, List.of(new Piece<>(Span.ALL, Custody.of(1, generation, holders))));
    Channel<SyncMessage> successor =
        sim.addNode()
            .install(context -> context.channel("store/sync", new SyncFormat(), (from, m) -> {}));
    told.forEach(holder -> successor.send(holder.self(), news));
    sim.run(Duration.ofMillis(100));
  }

  private CompletableFuture<Void> put() {
    CompletableFuture<Void> put = stores.get(0).put("key", new byte[1]);
    sim.runUntil(put::isDone, 11);
    return put;
  }
}
