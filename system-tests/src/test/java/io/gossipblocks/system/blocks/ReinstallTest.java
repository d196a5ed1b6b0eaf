package io.gossipblocks.system.blocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.aggregation.PageRank;
import io.gossipblocks.aggregation.PowerIteration;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.KeyService;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.dht.Chord;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.overlay.BuddyCast;
import io.gossipblocks.overlay.Overlay;
import io.gossipblocks.overlay.QuantileSlicing;
import io.gossipblocks.overlay.Recommender;
import io.gossipblocks.overlay.Slicer;
import io.gossipblocks.overlay.SwapSlicing;
import io.gossipblocks.overlay.TMan;
import io.gossipblocks.sampling.News;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.Searcher;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** Each block is uninstalled and at once installed again, while its peers still remember it. */
class ReinstallTest {
  private static final int NODES = 8;

  private final Simulator sim = Simulator.builder().wireMode(true).build();
  private final List<SimNode> nodes = sim.addNodes(NODES);
  private final SimNode node = nodes.get(3);
  private final Deployment<PeerSampler> peers = sim.deploy(each -> each.install(Newscast.create()));

  /** One block on every node. */
  private final class Installed<H> {
    final List<H> handles = new ArrayList<>();
    private final BiFunction<SimNode, PeerSampler, Protocol<H>> block;

    Installed(BiFunction<SimNode, PeerSampler, Protocol<H>> block) {
      this.block = block;
      sim.runCycles(5);
      nodes.forEach(each -> handles.add(install(each)));
    }

    H mine() {
      return handles.get(node.index());
    }

    H again() {
      sim.await(node.uninstall(mine()));
      handles.set(node.index(), install(node));
      return mine();
    }

    private H install(SimNode on) {
      return on.install(block.apply(on, peers.on(on)));
    }
  }

  @Test
  void aSamplersFarewellDoesNotBarItsSuccessor() {
    sim.runCycles(20);
    sim.await(node.uninstall(peers.on(node)));
    sim.run(Duration.ofMillis(500));
    assertThat(viewsWithTheNode()).isZero();

    PeerSampler again = node.install(Newscast.create());
    sim.runCycles(8);

    assertThat(again.view()).hasSize(NODES - 1);
    assertThat(viewsWithTheNode()).isEqualTo(NODES - 1);
  }

  @Test
  void aNodeWithoutSeedsDoesNotFoundANewClusterWhenItsSamplerIsInstalledAgain() {
    new Installed<>((on, sampler) -> Symphony.over(sampler));
    sim.runCycles(20);
    SimNode first = nodes.get(0);
    assertThat(first.install(ProtocolContext::seeds)).isEmpty();
    sim.await(first.uninstall(peers.on(first)));

    DhtRouter router = first.install(Symphony.over(first.install(Newscast.create())));
    sim.await(router.ready());

    assertThat(router.shortLinks()).hasSize(NODES - 1);
  }

  @Test
  void aFarewellHoldsThoughDescriptorsSpendLongInTransit() {
    sim.network().delay(Duration.ofMillis(200), Duration.ofMillis(250));
    sim.runCycles(20);
    sim.await(node.uninstall(peers.on(node)));
    sim.runCycles(1);

    assertThat(sim.runUntil(() -> viewsWithTheNode() > 0, 40)).isFalse();
  }

  private long viewsWithTheNode() {
    return peers.live().stream().filter(each -> each.view().contains(node.self())).count();
  }

  @Test
  void newsIsHeardThoughItsAuthorHasBegunAgain() {
    AtomicLong item = new AtomicLong();
    Installed<News<Long>> news =
        new Installed<>(
            (on, unused) ->
                Newscast.create()
                    .name("news")
                    .news(Codec.longs(), () -> Optional.of(on == node ? item.get() : 0)));
    List<Long> heard = new ArrayList<>();
    news.handles.get(0).onNews(each -> heard.add(each.value()));
    for (int cycle = 0; cycle < 20; cycle++) {
      item.incrementAndGet();
      sim.runCycles(1);
    }

    item.set(-1);
    news.again();
    sim.runCycles(8);

    assertThat(heard).contains(-1L);
  }

  @Test
  void aNewFloodIsNotTakenForTheLastOne() {
    Installed<Searcher<Long>> search =
        new Installed<>(
            (on, sampler) -> Search.over(sampler, Codec.longs(), index -> index == on.index()));
    assertThat(sim.await(search.mine().flood(1L)).map(Searcher.Hit::peer))
        .contains(nodes.get(1).self());

    assertThat(sim.await(search.again().flood(2L)).map(Searcher.Hit::peer))
        .contains(nodes.get(2).self());
  }

  @Test
  void neighboursLearnTheNewProfileThoughTheFarewellIsLost() {
    AtomicLong profile = new AtomicLong(30);
    RankingFunction<Long> ring = RankingFunction.ring(Comparator.naturalOrder());
    Installed<Overlay<Long>> overlay =
        new Installed<>(
            (on, sampler) ->
                TMan.over(
                    sampler,
                    "ring",
                    on == node ? profile.get() : 10L * on.index(),
                    Codec.longs(),
                    ring));
    overlay.mine().setProfile(31L);
    sim.runCycles(4);

    profile.set(32);
    sim.network().loss(1);
    overlay.again();
    sim.network().loss(0);
    sim.runCycles(3);

    assertThat(overlay.handles.get(2).neighbours().get(0).profile()).isEqualTo(32);
  }

  @Test
  void buddiesAreMetAgainWithinTheirBlock() {
    Installed<Recommender> buddies =
        new Installed<>((on, sampler) -> BuddyCast.over(sampler).roundEvery(1));
    sim.runCycles(30);
    assertThat(buddies.mine().buddies()).hasSize(NODES - 1);

    Recommender again = buddies.again();
    sim.runCycles(30);

    assertThat(again.buddies()).hasSize(NODES - 1);
  }

  @Test
  void swapsSortTheNodeBackIntoItsSlice() {
    Installed<Slicer> slicers =
        new Installed<>((on, sampler) -> SwapSlicing.over(sampler, on.index()).redrawEvery(40));
    sim.runCycles(30);
    List<Double> ranks = ranks(slicers);
    assertThat(ranks).isSorted().doesNotHaveDuplicates();

    slicers.again();
    sim.runCycles(40);

    assertThat(ranks(slicers)).isEqualTo(ranks);
  }

  private static List<Double> ranks(Installed<Slicer> slicers) {
    return slicers.handles.stream().map(each -> each.rank().orElseThrow()).toList();
  }

  @Test
  void anAggregateCountsTheNodeAgain() {
    Installed<Aggregation> stats = new Installed<>((on, sampler) -> Aggregation.over(sampler));
    stats.handles.forEach(each -> each.set("x", 1));
    Aggregator<Double> sum = stats.handles.get(0).sum("x");
    sim.runCycles(40);

    stats.again().set("x", 3);
    sim.runCycles(60);

    assertThat(sum.result().orElseThrow().value()).isCloseTo(NODES + 2, within(1e-3));
  }

  @Test
  void aLinksNewAmountsAreNotTakenForStaleOnes() {
    Installed<Centrality> ranks = new Installed<>((on, sampler) -> PageRank.over(sampler));
    ranks.mine().setLinks(Map.of(nodes.get(0).self(), 1));
    sim.runCycles(100);
    double unlinked = ranks.handles.get(2).score().orElseThrow();

    ranks.again().setLinks(Map.of(nodes.get(0).self(), 1, nodes.get(1).self(), 1));
    sim.runCycles(5);

    assertThat(ranks.handles.get(0).score().orElseThrow() / unlinked)
        .isCloseTo(1 + 0.85 / 2, within(0.01));
  }

  @Test
  void aRouterTakesItsKeysBackAndGetsNoOldAnswer() {
    Installed<DhtRouter> routers = new Installed<>((on, sampler) -> Symphony.over(sampler));
    List<KeyService<Long, Long>> services =
        routers.handles.stream().map(ReinstallTest::echo).toList();
    sim.runCycles(20);
    List<KeyRange> ranges = routers.mine().ranges();
    Key theirs = new Key(nodes.get(0).self().id());
    assertThat(sim.await(services.get(node.index()).ask(theirs, 1L))).isEqualTo(1);

    KeyService<Long, Long> again = echo(routers.again());

    assertThat(sim.await(again.ask(theirs, 2L))).isEqualTo(2);
    sim.await(routers.mine().ready());
    assertThat(routers.mine().ranges()).isEqualTo(ranges);
    assertThat(sim.await(routers.handles.get(0).lookup(new Key(node.self().id()))).owner())
        .isEqualTo(node.self());
  }

  @Test
  void aRouterWhoseGoodbyeIsLostIsGivenUpThoughItsNodeAnswers() {
    Installed<DhtRouter> routers = new Installed<>((on, sampler) -> Symphony.over(sampler));
    sim.runCycles(20);
    Peer heir = routers.mine().successor().orElseThrow();
    sim.network().loss(1);
    sim.await(node.uninstall(routers.mine()));
    sim.network().loss(0);

    assertThat(sim.await(routers.handles.get(0).lookup(new Key(node.self().id()))).owner())
        .isEqualTo(heir);
  }

  private static KeyService<Long, Long> echo(DhtRouter router) {
    return router.serve("echo", Codec.longs(), Codec.longs(), (key, question) -> question);
  }

  @Test
  void uninstallingASamplerFreesTheNamesOfAllThatIsBuiltOnIt() {
    PeerSampler sampler = peers.on(node);
    for (int round = 0; round < 2; round++) {
      Aggregation stats = node.install(Aggregation.over(sampler));
      Slicer slicer = node.install(QuantileSlicing.over(stats.ranks("x"), 1));
      node.install(Search.over(sampler, Codec.longs(), query -> false));
      node.install(PageRank.over(sampler));
      node.install(PowerIteration.over(sampler));
      node.install(
          TMan.over(sampler, "line", 1L, Codec.longs(), RankingFunction.line(Long::compare)));
      node.install(SwapSlicing.over(sampler, 1));
      node.install(BuddyCast.over(sampler));
      node.install(Chord.over(sampler));

      sim.await(node.uninstall(sampler));

      assertThatThrownBy(() -> sim.await(slicer.ready()))
          .cause()
          .extracting("reason")
          .isEqualTo(Reason.CLOSED);
      sampler = node.install(Newscast.create());
    }
  }
}
