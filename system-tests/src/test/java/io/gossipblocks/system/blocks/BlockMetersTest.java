package io.gossipblocks.system.blocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.api.Timing;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.membership.HashRing;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.runtime.GossipMetrics;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.InMemoryNetwork;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Group;
import io.gossipblocks.sampling.Messaging;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The blocks' gauges and timers, on three real nodes that share a registry. */
class BlockMetersTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final List<GossipNode> nodes = new ArrayList<>();
  private final List<PeerSampler> samplers = new ArrayList<>();

  @BeforeEach
  void start() {
    InMemoryNetwork network = InMemoryNetwork.create();
    for (int i = 0; i < 3; i++) {
      GossipNode node =
          GossipNode.builder()
              .transport(network.transport())
              .timing(Timing.local().cycle(Duration.ofMillis(50)).deadline(Duration.ofMinutes(1)))
              .seeds(nodes.stream().map(other -> other.self().address().toString()).toList())
              .start();
      GossipMetrics.of(node, Tag.of("node", "" + i)).bindTo(registry);
      nodes.add(node);
      samplers.add(node.install(Newscast.create()));
    }
  }

  @AfterEach
  void stop() {
    nodes.forEach(GossipNode::halt);
  }

  private <H> List<H> onEach(Function<Integer, H> install) {
    return IntStream.range(0, 3).boxed().map(install).toList();
  }

  private List<Double> gauges(String name, String block) {
    return registry.find("gossip." + name).tag("block", block).gauges().stream()
        .map(Gauge::value)
        .toList();
  }

  private double sum(String name, String block) {
    return gauges(name, block).stream().mapToDouble(value -> value).sum();
  }

  private long calls(String block, String operation) {
    return registry
        .get("gossip.operations")
        .tags("block", block, "operation", operation, "outcome", "success")
        .timer()
        .count();
  }

  private static void eventually(ThrowingRunnable assertion) {
    await()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(assertion);
  }

  @Test
  void membersTheRingAndTheStoreShowTheClusterAndThenACrash() {
    List<Members> members =
        onEach(
            i ->
                nodes
                    .get(i)
                    .install(Membership.over(samplers.get(i)).suspicion(Duration.ofSeconds(2))));
    List<DhtRouter> rings = onEach(i -> nodes.get(i).install(HashRing.over(members.get(i))));
    List<KeyValueStore<byte[]>> stores =
        onEach(i -> nodes.get(i).install(ReplicatedStore.over(rings.get(i))));
    eventually(() -> assertThat(gauges("members", "members")).containsExactly(3.0, 3.0, 3.0));

    IntStream.range(0, 10).forEach(n -> stores.get(0).put("key " + n, new byte[1]).join());

    assertThat(calls("store", "put")).isEqualTo(10);
    eventually(() -> assertThat(gauges("store.keys", "store")).containsExactly(10.0, 10.0, 10.0));
    eventually(() -> assertThat(sum("ring.share", "ring")).isCloseTo(1, within(1e-9)));
    assertThat(gauges("ring.share", "ring")).allMatch(share -> share > 0.2 && share < 0.5);

    nodes.get(2).halt();

    eventually(() -> assertThat(gauges("members.suspected", "members")).contains(1.0));
    eventually(() -> assertThat(gauges("members.away", "members")).containsExactly(1.0, 1.0));
    assertThat(gauges("members", "members")).containsExactly(2.0, 2.0);
  }

  @Test
  void theSharesOfADhtAddUpToTheRing() {
    List<DhtRouter> routers = onEach(i -> nodes.get(i).install(Symphony.over(samplers.get(i))));
    routers.forEach(router -> router.ready().join());

    routers.get(0).lookup(Key.of("key")).join();

    assertThat(calls("dht/symphony", "lookup")).isOne();
    eventually(
        () -> {
          assertThat(gauges("ring.share", "dht/symphony")).hasSize(3).allMatch(share -> share > 0);
          assertThat(sum("ring.share", "dht/symphony")).isCloseTo(1, within(1e-9));
        });
  }

  @Test
  void aGroupsBlocksAreToldApartFromTheClusters() {
    List<PeerSampler> groups =
        onEach(i -> nodes.get(i).install(Group.over(samplers.get(i), i < 2 ? "east" : "west")));
    List<Topic<String>> topics =
        onEach(
            i ->
                nodes
                    .get(i)
                    .install(Broadcast.over(groups.get(i)).retention(600))
                    .topic("news", Codec.utf8()));

    topics.get(0).publish("hello").join();

    eventually(
        () -> {
          assertThat(gauges("view.size", "sampling")).containsExactly(2.0, 2.0, 2.0);
          assertThat(gauges("view.size", "east/group")).containsExactly(1.0, 1.0);
          assertThat(gauges("broadcast.buffered-bytes", "east/broadcast"))
              .containsExactly(5.0, 5.0);
          assertThat(gauges("broadcast.buffered-messages", "east/broadcast"))
              .containsExactly(1.0, 1.0);
          assertThat(gauges("broadcast.buffered-messages", "west/broadcast")).containsExactly(0.0);
        });
  }

  @Test
  void handlersThatRunAndQuestionsThatWaitAreShown() {
    CompletableFuture<String> answer = new CompletableFuture<>();
    List<PeerService<String, String>> services =
        onEach(
            i ->
                nodes
                    .get(i)
                    .install(Messaging.create().concurrency(2))
                    .serve(
                        "config", Codec.utf8(), Codec.utf8(), (from, question) -> answer.join()));

    List<CompletableFuture<String>> asked =
        IntStream.range(0, 5).mapToObj(n -> services.get(0).ask(nodes.get(1).self(), "?")).toList();

    eventually(() -> assertThat(sum("handlers.waiting", "messaging")).isEqualTo(3));
    assertThat(sum("handlers.running", "messaging")).isEqualTo(2);
    answer.complete("!");
    asked.forEach(CompletableFuture::join);
    assertThat(calls("messaging", "call of config")).isEqualTo(5);
    eventually(() -> assertThat(sum("handlers.waiting", "messaging")).isZero());
  }
}
