package io.gossipblocks.system.blocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.aggregation.PageRank;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.overlay.BuddyCast;
import io.gossipblocks.overlay.Overlay;
import io.gossipblocks.overlay.Recommender;
import io.gossipblocks.overlay.TMan;
import io.gossipblocks.sampling.Messaging;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.Searcher;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** A message that a node's own queue refused was never sent, and no peer is to blame for that. */
class BackPressureTest {
  private final Simulator sim = Simulator.builder().build();
  private final List<SimNode> nodes = sim.addNodes(6);
  private final Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
  private final Choke choke = new Choke();

  private <H> Deployment<H> deploy(
      int cycles, BiFunction<SimNode, PeerSampler, Protocol<H>> block) {
    sim.runCycles(10);
    Deployment<H> handles =
        sim.deploy(node -> node.install(choke.around(block.apply(node, peers.on(node)))));
    sim.runCycles(cycles);
    return handles;
  }

  private long total(String counter) {
    return nodes.stream().mapToLong(node -> node.counters().getOrDefault(counter, 0L)).sum();
  }

  /** Lets what is in flight end first: a request whose answer is refused is truly unanswered. */
  private void chokeFor(int cycles) {
    sim.network().delay(Duration.ZERO);
    sim.runCycles(1);
    choke.close();
    sim.runCycles(cycles);
  }

  @Test
  void theSamplerSuspectsNoPartnerThatItCouldNotAsk() {
    Deployment<PeerSampler> samplers =
        deploy(15, (node, unused) -> Newscast.create().name("choked"));
    chokeFor(15);

    assertThat(total("choked.silent-partners")).isZero();
    assertThat(samplers.live()).allMatch(each -> each.view().size() == 5);
  }

  @Test
  void tManKeepsNeighboursThatItCouldNotProbe() {
    Deployment<Overlay<Long>> overlays =
        deploy(
            15,
            (node, sampler) ->
                TMan.over(
                    sampler,
                    "line",
                    (long) node.index(),
                    Codec.longs(),
                    RankingFunction.line(Long::compare)));
    chokeFor(30);

    assertThat(total("tman.neighbours-lost")).isZero();
    assertThat(overlays.live()).allMatch(each -> each.neighbours().size() == 4);
  }

  @Test
  void theRingKeepsItsRangesAndAnswersOnceThereIsRoom() {
    Deployment<DhtRouter> routers = deploy(20, (node, sampler) -> Symphony.over(sampler));
    List<List<KeyRange>> ranges = routers.live().stream().map(DhtRouter::ranges).toList();
    chokeFor(30);
    CompletableFuture<Lookup> lookup = routers.on(0).lookup(new Key(nodes.get(1).self().id()));
    sim.runCycles(3);
    choke.open();

    assertThat(sim.await(lookup).owner()).isEqualTo(nodes.get(1).self());
    assertThat(total("dht.peers-found-dead")).isZero();
    assertThat(routers.live().stream().map(DhtRouter::ranges)).isEqualTo(ranges);
  }

  @Test
  void aSearchThatCouldNotAskFailsAndDoesNotSayNotFound() {
    Searcher<Long> searcher =
        deploy(
                1,
                (node, sampler) ->
                    Search.over(sampler, Codec.longs(), query -> node.index() > 0).walking(2, 8))
            .on(0);
    choke.close();

    for (CompletableFuture<?> search : List.of(searcher.flood(1L), searcher.walk(1L))) {
      assertThatThrownBy(() -> sim.await(search))
          .cause()
          .extracting("reason")
          .isEqualTo(Reason.OVERLOADED);
    }
  }

  @Test
  void buddyCastKeepsBuddiesThatItCouldNotAsk() {
    Deployment<Recommender> users =
        deploy(30, (node, sampler) -> BuddyCast.over(sampler).roundEvery(1).blockFor(2));
    chokeFor(30);

    assertThat(users.live()).allMatch(each -> each.buddies().size() == 5);
  }

  @Test
  void aCallBackThatWasRefusedMakesNobodyUndialable() {
    choke.refuses = to -> nodes.get(0).self().equals(to);
    Recommender user = deploy(20, (node, sampler) -> BuddyCast.over(sampler)).on(0);

    assertThat(user.reachability()).isEqualTo(Recommender.Reachability.UNKNOWN);
  }

  @Test
  void averagingKeepsItsTotalWhenMessagesAreRefused() {
    SplittableRandom random = new SplittableRandom(1);
    choke.refuses = to -> random.nextInt(4) == 0;
    Deployment<Aggregation> stats = deploy(0, (node, sampler) -> Aggregation.over(sampler));
    nodes.forEach(node -> stats.on(node).set("x", node.index()));
    Aggregator<Double> mean = stats.on(0).average("x");
    sim.runCycles(65);

    assertThat(mean.result().orElseThrow().value()).isCloseTo(2.5, within(1e-3));
  }

  @Test
  void linksTakeTurnsWhenThereIsNoRoomForAll() {
    sim.runCycles(10);
    Deployment<Centrality> ranks =
        sim.deploy(node -> node.install(choke.around(PageRank.over(peers.on(node)))));
    Map<Peer, Integer> links = new LinkedHashMap<>();
    nodes.subList(1, 6).forEach(node -> links.put(node.self(), 1));
    ranks.on(0).setLinks(links);
    // The links' sends share an instant, so only the first of each cycle is taken.
    AtomicReference<Duration> lastSend = new AtomicReference<>();
    choke.refuses = to -> to != null && sim.elapsed().equals(lastSend.getAndSet(sim.elapsed()));
    sim.runCycles(100);

    double source = ranks.on(0).score().orElseThrow();
    assertThat(ranks.live().subList(1, 6))
        .allSatisfy(
            each ->
                assertThat(each.score().orElseThrow() / source)
                    .isCloseTo(1 + 0.85 / 5, within(0.01)));
  }

  @Test
  void aQuestionThatWasRefusedIsSentLater() {
    PeerService<Long, Long> echo =
        deploy(0, (node, unused) -> Messaging.create()).live().stream()
            .map(each -> each.serve("echo", Codec.longs(), Codec.longs(), (from, number) -> number))
            .toList()
            .get(0);
    choke.close();
    sim.schedule(Duration.ofSeconds(5), choke::open);

    assertThat(sim.await(echo.ask(nodes.get(1).self(), 7L))).isEqualTo(7);
  }
}
