package io.gossipblocks.dht;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Traffic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RingTest {
  @ParameterizedTest
  @CsvSource({"1,1", "2,1", "3,1", "5,1", "6,1", "8,1", "9,1", "12,1", "1,8", "2,8", "6,8", "12,8"})
  void lookupsNameAsManyNodesAsAskedOrTheWholeRing(int nodes, int positions) {
    Cluster cluster = Cluster.after(15, nodes, p -> Symphony.over(p).virtualNodes(positions));

    assertThat(cluster.isRing()).isTrue();
    assertThat(cluster.positions()).hasSize(nodes * positions);
    for (int count : new int[] {1, 3, 5, 8}) {
      assertThat(cluster.lookUp(15, count).right()).as("%d nodes", count).isOne();
    }
  }

  @ParameterizedTest
  @CsvSource({"CHORD,1", "CHORD,2", "CHORD,3", "PREFIX,1", "PREFIX,2", "PREFIX,3"})
  void tinyRingsWorkWithEveryKindOfLinks(Kind kind, int nodes) {
    assertThat(Cluster.after(12, nodes, kind).lookUp(20, 3).right()).isOne();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 6})
  void eachHolderOfAKeyNamesThemAllWithoutAMessage(int positions) {
    Cluster cluster = Cluster.after(15, 24, p -> Symphony.over(p).virtualNodes(positions));
    NavigableMap<Key, Peer> ring = cluster.positions();

    ring.forEach(
        (key, owner) -> {
          List<Peer> holders = cluster.holders(key, 4);
          Key previous = Objects.requireNonNullElse(ring.lowerKey(key), ring.lastKey());
          for (Peer holder : holders) {
            Lookup local = cluster.router(holder).lookupLocally(key, 4).orElseThrow();
            assertThat(local.nodes()).isEqualTo(holders);
            assertThat(local.range()).isEqualTo(new KeyRange(previous, key));
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void nodesJoinOneByOneWithoutTMan(Kind kind) {
    Cluster cluster = Cluster.after(0, 0, kind);
    for (int i = 0; i < 30; i++) {
      cluster.sim.await(cluster.routers.on(cluster.sim.addNode()).ready());
    }
    cluster.sim.runCycles(2);

    assertThat(cluster.isRing()).isTrue();
    assertThat(cluster.lookUp(50).right()).isOne();
    assertThat(cluster.total("tman.messages-sent")).isZero();
  }

  @Test
  void nodesThatStartTogetherWithTheirSamplerFormOneRing() {
    Cluster cluster = Cluster.after(0, 0, Kind.SYMPHONY);
    SimNode seed = cluster.sim.addNode();
    for (int i = 0; i < 100; i++) {
      cluster.sim.newNode().seeds(seed).start();
    }

    assertThat(cluster.sim.runUntil(cluster::isRing, 20)).isTrue();
  }

  @Test
  void idsThatAnApplicationNumbersMakeARingToo() {
    Cluster cluster = Cluster.after(0, 0, Kind.PREFIX);
    for (long id = 0; id < 20; id++) {
      cluster.sim.newNode().id(id).start();
    }
    cluster.sim.runCycles(20);

    for (long id = 0; id <= 20; id++) {
      Lookup found = cluster.sim.await(cluster.routers.on(7).lookup(new Key(id)));
      assertThat(found.owner().id()).isEqualTo(id % 20);
    }
  }

  @Test
  void nodesWithoutTheBlockAreNoPartOfTheRing() {
    Simulator sim = Cluster.simulator(1, true);
    List<SimNode> nodes = sim.addNodes(20);
    var peers = sim.deploy(node -> node.install(Newscast.create()));
    sim.runCycles(10);
    List<DhtRouter> routers =
        nodes.stream().limit(3).map(n -> n.install(Symphony.over(peers.on(n)))).toList();
    sim.runCycles(40);

    for (DhtRouter router : routers) {
      assertThat(sim.await(router.lookup(Key.of("a"), 8)).nodes())
          .containsExactlyInAnyOrderElementsOf(nodes.stream().limit(3).map(SimNode::self).toList());
    }
  }

  @Test
  void aNodeHearsWhenItsRangeShrinksAndGrows() {
    Cluster cluster = Cluster.after(0, 0, Kind.SYMPHONY);
    DhtRouter first = cluster.routers.on(cluster.sim.newNode().id(100).start());
    cluster.sim.await(first.ready());
    List<List<KeyRange>> heard = new ArrayList<>();
    first.onRangeChange(heard::add);

    SimNode second = cluster.sim.newNode().id(40).start();
    cluster.sim.runCycles(5);
    assertThat(first.predecessor()).contains(second.self());
    assertThat(first.successor()).contains(second.self());
    second.leave();
    cluster.sim.runCycles(1);

    assertThat(heard)
        .containsExactly(
            List.of(new KeyRange(new Key(40), new Key(100))),
            List.of(new KeyRange(new Key(100), new Key(100))));
    assertThat(first.successor()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 16, 40})
  void anIdleRingChangesNoLink(int nodes) {
    Cluster cluster = Cluster.after(30, nodes, Kind.SYMPHONY);
    Supplier<List<Set<Peer>>> links =
        () -> cluster.routers.live().stream().map(r -> Set.copyOf(r.longLinks())).toList();
    List<Set<Peer>> before = links.get();
    long hops = cluster.total("dht.link-hops");

    cluster.sim.runCycles(60);

    assertThat(links.get()).isEqualTo(before);
    assertThat(cluster.total("dht.link-hops")).isEqualTo(hops);
    assertThat(before.stream().allMatch(Set::isEmpty)).isEqualTo(nodes == 6);
  }

  @Test
  void wireModeAndPlainModeGiveTheSameRun() {
    List<List<Object>> runs = new ArrayList<>();
    for (boolean wireMode : new boolean[] {true, false}) {
      Simulator sim = Cluster.simulator(5, wireMode);
      sim.network().loss(0.1).duplication(0.05);
      Cluster cluster = new Cluster(sim, 30, p -> Symphony.over(p).virtualNodes(2));
      sim.churn(0.01);
      sim.runCycles(20);
      Cluster.Score score = cluster.lookUp(30, 8);
      Traffic traffic = sim.network().traffic();
      runs.add(List.of(score, traffic, cluster.positions()));
    }

    assertThat(runs.get(0)).isEqualTo(runs.get(1));
  }

  @Test
  void badSettingsFailAtTheCall() {
    Simulator sim = Cluster.simulator(1, true);
    SimNode node = sim.addNode();
    Symphony dht = Symphony.over(node.install(Newscast.create()));
    DhtRouter router = node.install(dht.name("n".repeat(64)));

    assertThatThrownBy(() -> dht.name("n".repeat(65))).hasMessageContaining("1 to 64 bytes");
    assertThatThrownBy(() -> dht.name("n".repeat(200))).hasMessageContaining("1 to 64 bytes");
    assertThatThrownBy(() -> dht.lambda(Double.NaN)).hasMessageContaining("lambda must be from");
    assertThatThrownBy(() -> dht.tolerance(0)).hasMessageContaining("tolerance must be from");
    assertThatThrownBy(() -> dht.shortLinks(1)).hasMessageContaining("from 2 to 16");
    assertThatThrownBy(() -> dht.virtualNodes(129)).hasMessageContaining("from 1 to 128");
    assertThatThrownBy(() -> dht.patience(Duration.ZERO)).hasMessageContaining("patience");
    assertThatThrownBy(() -> dht.deadline(Duration.ZERO)).hasMessageContaining("deadline");
    assertThatThrownBy(() -> router.lookup(Key.of("a"), 9)).hasMessageContaining("from 1 to 8");
  }
}
