package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Messenger;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.api.Timing;
import io.gossipblocks.api.Transport;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.InMemoryNetwork;
import io.gossipblocks.runtime.UdpTransport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RealNodesTest {
  private final InMemoryNetwork network = InMemoryNetwork.create();
  private final Map<String, List<Address>> names = new ConcurrentHashMap<>();
  private final List<GossipNode> nodes = new ArrayList<>();
  private final List<PeerSampler> samplers = new ArrayList<>();

  @AfterEach
  void stop() {
    nodes.forEach(GossipNode::halt);
  }

  @Test
  void aNodeWhoseSeedDoesNotResolveStartsAloneAndJoinsWhenItDoes() {
    start("a");
    PeerSampler late = start("b", "seeds");
    assertThat(late.ready()).isNotDone();

    point("seeds", "a");

    await(() -> late.ready().isDone() && allKnow(1));
  }

  @Test
  void islandsMergeWhenTheSeedsNamePointsElsewhere() {
    point("east", "a");
    point("west", "c");
    Stream.of("a", "b").forEach(address -> start(address, "east"));
    Stream.of("c", "d").forEach(address -> start(address, "west"));
    await(() -> allKnow(1));

    point("west", "b");

    await(() -> allKnow(3));
  }

  @Test
  void aNameOfManyAddressesJoinsThemAllThoughMostAreDead() {
    point("seeds", IntStream.range(0, 20).mapToObj(i -> "n" + i).toArray(String[]::new));

    Stream.of("n3", "n4", "n15", "n19").forEach(address -> start(address, "seeds"));

    await(() -> allKnow(3));
  }

  @Test
  void overUdpALargeBroadcastArrivesAndALeaverIsForgotten() {
    List<Topic<byte[]>> topics = new ArrayList<>();
    Queue<Integer> sizes = new ConcurrentLinkedQueue<>();
    for (int i = 0; i < 3; i++) {
      List<String> seeds = nodes.stream().map(n -> n.self().address().toString()).toList();
      GossipNode node =
          GossipNode.builder()
              .transport(UdpTransport.bind("127.0.0.1:0"))
              .timing(Timing.local())
              .seeds(seeds)
              .start();
      Broadcast broadcast = Broadcast.over(add(node)).retention(600);
      topics.add(node.install(broadcast).topic("t", Codec.bytes()));
      topics.get(i).onMessage(message -> sizes.add(message.payload().length));
    }

    topics.get(2).publish(new byte[60_000]).join();
    await(() -> sizes.size() >= 3);
    nodes.get(2).close();

    Peer second = nodes.get(1).self();
    await(() -> samplers.get(0).view().equals(List.of(second)));
    assertThat(sizes).containsExactly(60_000, 60_000, 60_000);
  }

  @Test
  void aNamedNodeWhoseClockHasGoneBackIsAcceptedOnceItsLastLifeIsForgotten() {
    point("seeds", "a");
    start("a");
    add(builder("b", "seeds").identity("shop-1").start());
    await(() -> allKnow(1));
    nodes.get(1).halt();

    add(
        builder("c", "seeds")
            .identity("shop-1", nodes.get(1).self().incarnation() - 60_000)
            .start());

    await(() -> samplers.get(0).view().equals(List.of(nodes.get(2).self())));
  }

  @Test
  void overUdpABurstOfQuestionsIsAnsweredWhileAnotherHandlerBlocks() {
    CompletableFuture<Long> backend = new CompletableFuture<>();
    List<Messenger> messengers = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      nodes.add(GossipNode.builder().transport(UdpTransport.bind("127.0.0.1:0")).start());
      messengers.add(nodes.get(i).install(Messaging.create().deadline(Duration.ofMinutes(1))));
    }
    AtomicInteger calls = new AtomicInteger();
    messengers.get(1).serve("slow", Codec.longs(), Codec.longs(), (from, number) -> backend.join());
    messengers
        .get(1)
        .serve(
            "count",
            Codec.longs(),
            Codec.longs(),
            (from, number) -> (long) calls.incrementAndGet());
    PeerService<Long, Long> slow = messengers.get(0).client("slow", Codec.longs(), Codec.longs());
    PeerService<Long, Long> count = messengers.get(0).client("count", Codec.longs(), Codec.longs());
    Peer server = nodes.get(1).self();

    List<CompletableFuture<Long>> blocked =
        Stream.generate(() -> slow.ask(server, 0L)).limit(100).toList();
    List<CompletableFuture<Long>> counted =
        Stream.generate(() -> count.ask(server, 0L)).limit(5000).toList();

    assertThat(counted.stream().map(CompletableFuture::join).sorted())
        .isEqualTo(LongStream.rangeClosed(1, 5000).boxed().toList());
    backend.complete(7L);
    assertThat(blocked.stream().map(CompletableFuture::join)).containsOnly(7L);
  }

  private void point(String name, String... addresses) {
    names.put(name, Stream.of(addresses).map(Address::of).toList());
  }

  private PeerSampler start(String address, String... seeds) {
    return add(builder(address, seeds).start());
  }

  private GossipNode.Builder builder(String address, String... seeds) {
    return GossipNode.builder()
        .transport(new Resolving(network.transport(address), names))
        .timing(Timing.local().cycle(Duration.ofMillis(20)))
        .seeds(seeds);
  }

  private PeerSampler add(GossipNode node) {
    nodes.add(node);
    samplers.add(node.install(Newscast.create()));
    return samplers.get(samplers.size() - 1);
  }

  private boolean allKnow(int others) {
    return samplers.stream().allMatch(peers -> peers.view().size() == others);
  }

  private static void await(Callable<Boolean> condition) {
    Awaitility.await().atMost(Duration.ofSeconds(60)).until(condition);
  }

  private record Resolving(Transport inner, Map<String, List<Address>> names) implements Transport {
    @Override
    public Address start(Receiver receiver) {
      return inner.start(receiver);
    }

    @Override
    public boolean send(Address to, byte[] message) {
      return inner.send(to, message);
    }

    @Override
    public List<Address> resolve(String seed) {
      return names.getOrDefault(seed, List.of());
    }

    @Override
    public boolean isProtected() {
      return true;
    }

    @Override
    public void close() {
      inner.close();
    }
  }
}
