package io.gossipblocks.dht;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyService;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ServicesTest {
  private final Cluster cluster = Cluster.after(15, 16, Kind.SYMPHONY);
  private final Simulator sim = cluster.sim;
  private final List<String> handled = new ArrayList<>();

  private List<KeyService<String, String>> serve(UnaryOperator<String> handler) {
    return sim.liveNodes().stream()
        .map(
            node ->
                cluster
                    .routers
                    .on(node)
                    .serve(
                        "test",
                        Codec.utf8(),
                        Codec.utf8(),
                        (key, question) -> {
                          handled.add(key + " at " + node.self());
                          return handler.apply(question);
                        }))
        .toList();
  }

  private void assertFails(CompletableFuture<?> future, Reason reason, String text) {
    assertThatThrownBy(() -> sim.await(future))
        .cause()
        .hasMessageContaining(text)
        .isInstanceOfSatisfying(
            GossipException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }

  @Test
  void theOwnerAnswersEachQuestionOnceDespiteLossAndRepeats() {
    KeyService<String, String> service = serve(question -> question + "!").get(0);
    sim.network().loss(0.1).duplication(0.2);
    List<String> expected = new ArrayList<>();

    for (int i = 0; i < 50; i++) {
      Key key = Key.of("key " + i);
      expected.add(key + " at " + cluster.holders(key, 1).get(0));
      assertThat(sim.await(service.ask(key, "q" + i))).isEqualTo("q" + i + "!");
    }

    assertThat(handled).isEqualTo(expected);
  }

  @Test
  void theHeirAnswersWhenTheOwnerHasDied() {
    KeyService<String, String> service = serve(question -> question).get(0);
    Key key = new Key(sim.node(5).self().id());
    sim.node(5).crash();

    assertThat(sim.await(service.ask(key, "who"))).isEqualTo("who");
    assertThat(handled).containsExactly(key + " at " + cluster.holders(key, 1).get(0));
  }

  @Test
  void payloadsTravelUpToTheLimitAndAreRefusedAboveIt() {
    KeyService<String, String> service = serve(q -> q.startsWith("+") ? q + "+" : q).get(0);
    Key key = new Key(sim.node(5).self().id());
    String largest = "x".repeat(service.maxPayloadBytes());

    assertThat(sim.await(service.ask(key, largest))).isEqualTo(largest);
    assertThatIllegalArgumentException().isThrownBy(() -> service.ask(key, largest + "x"));
    assertFails(
        service.ask(key, "+".repeat(service.maxPayloadBytes())), Reason.FAILED, "above the limit");
  }

  @Test
  void failuresAtTheOwnerReachTheCaller() {
    List<KeyService<String, String>> services =
        serve(
            question -> {
              throw new IllegalStateException("out of stock");
            });
    Key key = new Key(sim.node(5).self().id());

    assertFails(services.get(0).ask(key, "a"), Reason.FAILED, "out of stock");
    services.get(5).close();
    assertFails(services.get(0).ask(key, "a"), Reason.FAILED, "does not serve");
    assertFails(services.get(5).ask(key, "a"), Reason.CLOSED, "closed");
    assertThatThrownBy(() -> serve(question -> question)).hasMessageContaining("already");
  }

  @Test
  void aNameWhoseHandlersAreAllBusyHoldsUpNoOther() {
    KeyService<String, String> slow = serve(question -> question).get(0);
    KeyService<Long, Long> other =
        cluster.routers.live().stream().map(ServicesTest::echo).toList().get(0);
    Key key = new Key(sim.node(5).self().id());
    sim.node(5).stallOffloads(Duration.ofSeconds(4));

    List<CompletableFuture<String>> asked =
        IntStream.range(0, 257).mapToObj(i -> slow.ask(key, "q")).toList();
    sim.runCycles(2);

    assertThat(sim.await(other.ask(key, 7L))).isEqualTo(7);
    assertThat(asked)
        .filteredOn(CompletableFuture::isCompletedExceptionally)
        .singleElement()
        .satisfies(refused -> assertFails(refused, Reason.OVERLOADED, "256 handlers"));
  }

  @Test
  void aJoinerHasHalfADeadlineToServeItsNames() {
    KeyService<Long, Long> served =
        cluster.routers.live().stream().map(ServicesTest::echo).toList().get(0);
    KeyService<String, String> neverServed = serve(question -> question).get(0);
    Key key = Key.of("cart/17");
    DhtRouter joiner = cluster.routers.on(sim.newNode().id(key.value()).start());
    sim.await(joiner.ready());
    sim.schedule(Duration.ofSeconds(4), () -> echo(joiner));

    CompletableFuture<String> hopeless = neverServed.ask(key, "q");

    assertThat(sim.await(served.ask(key, 7L))).isEqualTo(7);
    assertFails(hopeless, Reason.FAILED, "does not serve");
  }

  @Test
  void aNodeThatJoinsWhenServingOwnsNothingUntilThen() {
    Simulator own = Cluster.simulator(1, true);
    Cluster ring = new Cluster(own, 8, peers -> Symphony.over(peers).joinWhenServing("echo"));
    KeyService<Long, Long> service =
        ring.routers.live().stream().map(ServicesTest::echo).toList().get(0);
    own.runCycles(15);
    Key key = Key.of("cart/17");
    SimNode node = own.newNode().id(key.value()).start();
    DhtRouter joiner = ring.routers.on(node);

    assertThatThrownBy(() -> own.await(joiner.lookup(key)))
        .hasMessageContaining("joins once it serves [echo]");
    assertThat(joiner.ranges()).isEmpty();
    assertThat(own.await(service.ask(key, 7L))).isEqualTo(7);

    echo(joiner);
    own.await(joiner.ready());
    assertThat(own.await(joiner.lookup(key)).owner()).isEqualTo(node.self());
  }

  private static KeyService<Long, Long> echo(DhtRouter router) {
    return router.serve("echo", Codec.longs(), Codec.longs(), (key, question) -> question);
  }
}
