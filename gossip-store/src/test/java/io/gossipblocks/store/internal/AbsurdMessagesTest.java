package io.gossipblocks.store.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Version;
import io.gossipblocks.store.internal.operation.Message;
import io.gossipblocks.store.internal.operation.Message.Put;
import io.gossipblocks.store.internal.operation.MessageFormat;
import io.gossipblocks.store.internal.sync.SyncFormat;
import io.gossipblocks.store.internal.sync.SyncMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AbsurdMessagesTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void wellFormedNonsenseWedgesNeitherANodeNorAKey(boolean purging) {
    Simulator sim = Simulator.builder().build();
    List<SimNode> nodes = sim.addNodes(4);
    List<KeyValueStore<String>> stores = new ArrayList<>();
    for (SimNode node : nodes) {
      ReplicatedStore store =
          ReplicatedStore.over(node.install(Symphony.over(node.install(Newscast.create()))));
      store = purging ? store.purgeTombstonesAfter(Duration.ofSeconds(100)) : store;
      stores.add(node.install(store).withCodec(Codec.utf8()));
    }
    sim.runCycles(20);
    sim.await(stores.get(0).put("untouched", "v"));
    Random random = new Random(1);
    Subscription babbling = sim.addNode().install(context -> babble(context, nodes, random));
    for (int i = 0; i < 200; i++) {
      stores.get(i % 4).put("key" + i % 10, "during");
      sim.run(Duration.ofMillis(100));
    }
    babbling.close();
    sim.runCycles(30);

    for (int i = 0; i < 10; i++) {
      sim.await(stores.get(i % 4).put("key" + i, "after"));
      assertThat(sim.await(stores.get((i + 1) % 4).get("key" + i))).contains("after");
    }
    assertThat(sim.await(stores.get(1).get("huge"))).isEmpty();
    assertThat(sim.await(stores.get(1).get("untouched"))).contains("v");
  }

  private static Subscription babble(ProtocolContext context, List<SimNode> nodes, Random random) {
    Channel<Message> data = context.channel("store", new MessageFormat(), (from, message) -> {});
    Channel<SyncMessage> sync =
        context.channel("store/sync", new SyncFormat(), (from, message) -> {});
    // This fits a put, but not every message that would pass it on.
    Entry huge =
        new Entry("huge", new Version(1, 1), Entry.NEVER, new byte[data.maxMessageBytes() - 27]);
    nodes.forEach(node -> data.send(node.self(), new Put(0, huge)));
    return context.every(
        Duration.ofMillis(5),
        () -> {
          Peer to = nodes.get(random.nextInt(nodes.size())).self();
          data.send(to, RandomMessages.operation(random));
          sync.send(to, RandomMessages.background(random));
        });
  }
}
