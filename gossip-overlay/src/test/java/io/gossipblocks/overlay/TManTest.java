package io.gossipblocks.overlay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.runtime.Json;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.Graphs;
import org.jgrapht.generate.GridGraphGenerator;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.graph.SimpleGraph;
import org.jgrapht.util.SupplierUtil;
import org.junit.jupiter.api.Test;

class TManTest {
  public record Zone(int x, int y) {
    double distanceTo(Zone other) {
      return Math.hypot(x - other.x, y - other.y);
    }
  }

  @Test
  void aRingFormsInLogarithmicTimeAndThenIdlesCheaply() {
    Cluster cluster = Cluster.of(256);
    Simulator sim = cluster.sim();
    long start = sim.network().traffic().bytes();
    sim.runCycles(6);
    long samplerBytes = (sim.network().traffic().bytes() - start) / 6;
    Ring ring = Ring.on(cluster);
    sim.runCycles(8);
    assertThat(ring.isPerfect()).isTrue();
    double forming = cluster.total("tman.messages-sent") / 8.0;

    assertThat(ring.settlesWithin(10)).isTrue();
    long messages = cluster.total("tman.messages-sent");
    long bytes = sim.network().traffic().bytes();
    sim.runCycles(36);
    assertThat((cluster.total("tman.messages-sent") - messages) / 36.0).isLessThan(forming / 5);
    assertThat(((sim.network().traffic().bytes() - bytes) / 36 - samplerBytes) / 256)
        .isBetween(50L, 200L);
    assertThat(cluster.total("tman.woken")).isEqualTo(256);
  }

  @Test
  void clustersSmallerThanTheNeighbourListSettleAndAreReady() {
    for (int nodes = 1; nodes <= 6; nodes++) {
      Ring ring = Ring.on(Cluster.of(nodes));
      assertThat(ring.settlesWithin(12)).isTrue();
      assertThat(ring.overlays().live()).allMatch(overlay -> overlay.ready().isDone());
    }
  }

  @Test
  void aNodeCutOffFromItsSeedsIsNotReady() {
    Cluster cluster = Cluster.of(3);
    Ring ring = Ring.on(cluster);
    cluster.sim().network().partition(node -> node.index() == 3);
    Overlay<Long> lonely = ring.overlays().on(cluster.sim().addNode());
    cluster.sim().runCycles(20);
    assertThat(lonely.ready()).isNotDone();
    cluster.sim().network().heal();
    cluster.sim().await(lonely.ready());
    assertThat(ring.formsWithin(5)).isTrue();
  }

  @Test
  void usersOwnProfilesFormAMeshBesideARing() {
    Cluster cluster = Cluster.of(64, Simulator.builder());
    Ring ring = Ring.on(cluster);
    RankingFunction<Zone> nearby = RankingFunction.byDistance(Zone::distanceTo);
    Codec<Zone> codec = Json.codec(Zone.class);
    Deployment<Overlay<Zone>> mesh =
        cluster
            .sim()
            .deploy(
                node -> {
                  Zone zone = new Zone(node.index() % 8, node.index() / 8);
                  return node.install(
                      TMan.over(cluster.peers().on(node), "zones", zone, codec, nearby));
                });
    cluster.sim().runCycles(6);

    Graph<Integer, DefaultEdge> grid =
        new SimpleGraph<>(
            SupplierUtil.createIntegerSupplier(), SupplierUtil.DEFAULT_EDGE_SUPPLIER, false);
    new GridGraphGenerator<Integer, DefaultEdge>(8, 8).generateGraph(grid);
    for (int node = 0; node < 64; node++) {
      assertThat(Ring.peersOf(mesh.on(node)).subList(0, grid.degreeOf(node)))
          .extracting(cluster.sim()::indexOf)
          .containsExactlyInAnyOrderElementsOf(Graphs.neighborListOf(grid, node));
    }
    assertThat(ring.isPerfect()).isTrue();
  }

  @Test
  void equallyGoodNeighboursDoNotKeepANodeAwake() {
    Cluster cluster = Cluster.of(60);
    RankingFunction<Long> sameZone = RankingFunction.byDistance((a, b) -> a.equals(b) ? 0 : 1);
    Deployment<Overlay<Long>> zones =
        cluster
            .sim()
            .deploy(
                node ->
                    node.install(
                        TMan.over(
                            cluster.peers().on(node),
                            "z",
                            node.index() % 3L,
                            Codec.longs(),
                            sameZone)));
    cluster.sim().runCycles(15);
    for (Overlay<Long> overlay : zones.live()) {
      assertThat(overlay.isQuiet()).isTrue();
      assertThat(overlay.neighbours())
          .extracting(Neighbour::profile)
          .containsOnly(overlay.profile());
    }
  }

  @Test
  void otherSettingsReachTheSameRing() {
    List<UnaryOperator<TMan<Long>>> settings =
        List.of(
            tman -> tman.cappedView(10),
            tman -> tman.growingView(16),
            tman -> tman.psi(5).tabu(0),
            tman -> tman.messageSize(4));
    for (UnaryOperator<TMan<Long>> tune : settings) {
      assertThat(Ring.on(Cluster.of(100), tune).formsWithin(20)).isTrue();
    }
  }

  @Test
  void nothingIsBuiltUntilOneNodeGivesTheSignalWhichAlsoReachesLatecomers() {
    Cluster cluster = Cluster.of(150);
    Ring ring = Ring.on(cluster, TMan::awaitSignal);
    cluster.sim().runCycles(12);
    assertThat(cluster.total("tman.messages-sent")).isEqualTo(2 * 150);
    assertThat(ring.overlays().live()).allMatch(overlay -> overlay.neighbours().isEmpty());
    ring.overlays().on(17).start();
    assertThat(ring.formsWithin(12)).isTrue();
    assertThat(ring.settlesWithin(12)).isTrue();
    cluster.sim().addNodes(10);
    assertThat(ring.formsWithin(12)).isTrue();
  }

  @Test
  void nodesWithNewProfilesMoveAndListenersHearOfIt() {
    for (UnaryOperator<TMan<Long>> tune :
        List.<UnaryOperator<TMan<Long>>>of(tman -> tman, tman -> tman.cappedView(8))) {
      Ring ring = Ring.on(Cluster.of(80), tune);
      assertThat(ring.settlesWithin(30)).isTrue();
      List<List<Neighbour<Long>>> heard = new ArrayList<>();
      ring.overlays().on(0).onNeighbourChange(heard::add);
      IntStream.range(0, 10)
          .forEach(node -> ring.overlays().on(node).setProfile(ring.sim().random().nextLong()));

      assertThat(ring.settlesWithin(30)).isTrue();
      assertThat(heard).last().isEqualTo(ring.overlays().on(0).neighbours());
    }
  }

  @Test
  void aProfileThatTheRankingRefusesCostsOnlyItsMessages() {
    Cluster cluster = Cluster.of(31, Simulator.builder().tolerateExceptions());
    RankingFunction<Long> tree = RankingFunction.binaryTree(index -> index);
    RankingFunction<Long> lenient = RankingFunction.byDistance((a, b) -> 1);
    Deployment<Overlay<Long>> trees =
        cluster
            .sim()
            .deploy(
                node -> {
                  long index = node.index();
                  PeerSampler peers = cluster.peers().on(node);
                  return node.install(
                      TMan.over(peers, "t", index, Codec.longs(), index == 0 ? lenient : tree));
                });
    cluster.sim().runCycles(10);
    for (int node = 2; node < 15; node++) {
      assertThat(trees.on(node).neighbours().subList(0, 3))
          .extracting(Neighbour::profile)
          .containsExactlyInAnyOrder(node / 2L, 2L * node, 2L * node + 1);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> trees.on(1).setProfile(0L))
        .withMessageContaining("heap index");
  }

  @Test
  void theLargestProfilesFitTheLargestMessagesAndLargerAreRefused() {
    Cluster cluster = Cluster.of(12, Simulator.builder().maxAssembledBytes(4096));
    RankingFunction<String> sorted = RankingFunction.ring(String::compareTo);
    Deployment<Overlay<String>> rings =
        cluster
            .sim()
            .deploy(
                node -> {
                  String profile = Character.toString('a' + node.index()).repeat(1024);
                  return node.install(
                      TMan.over(cluster.peers().on(node), "s", profile, Codec.utf8(), sorted));
                });
    cluster.sim().runCycles(8);
    assertThat(rings.on(0).neighbours())
        .extracting(it -> it.profile().charAt(0))
        .containsExactly('b', 'l', 'c', 'k');
    assertThatIllegalArgumentException()
        .isThrownBy(() -> rings.on(0).setProfile("x".repeat(1025)))
        .withMessage("the profile has 1025 bytes, above the limit of 1024");
  }

  @Test
  void settingsFailAtTheCall() {
    TMan<Long> tman = TMan.over(Cluster.of(1).peers().on(0), "r", 1L, Codec.longs(), Ring.SORTED);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> tman.psi(0))
        .withMessage("psi must be from 1 to 100, but is 0");
    assertThatIllegalArgumentException().isThrownBy(() -> tman.messageSize(201));
    assertThatIllegalArgumentException().isThrownBy(() -> tman.cappedView(0));
    assertThatIllegalArgumentException().isThrownBy(() -> tman.checkEvery(0));
  }

  @Test
  void wireModeAndPlainModeAgree() {
    assertThat(lossyRun(true)).isEqualTo(lossyRun(false));
  }

  private static List<Object> lossyRun(boolean wire) {
    Cluster cluster = Cluster.of(40, Simulator.builder().wireMode(wire));
    cluster.sim().network().loss(0.2).delay(Duration.ofMillis(200));
    Ring ring = Ring.on(cluster);
    cluster.sim().runCycles(3);
    cluster.sim().crash(0.2).forEach(SimNode::restart);
    cluster.sim().runCycles(8);
    return List.of(
        cluster.sim().network().traffic(),
        ring.overlays().live().stream().map(Overlay::neighbours).toList());
  }
}
