package io.gossipblocks.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.KeyService;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HashRingTest {
  private static final List<Key> KEYS =
      IntStream.range(0, 300).mapToObj(i -> Key.of("key" + i)).toList();

  private Cluster cluster;
  private Simulator sim;
  private Deployment<DhtRouter> rings;

  private void start(
      long seed, int size, int zones, boolean countsIds, UnaryOperator<HashRing> ring) {
    sim = Simulator.builder().seed(seed).build();
    cluster =
        new Cluster(
            sim,
            (node, list) ->
                list.tag("zone", "z" + node.index() % zones).retention(Duration.ofSeconds(60)));
    rings = sim.deploy(node -> node.install(ring.apply(HashRing.over(cluster.lists.on(node)))));
    for (int id = 1; id <= size; id++) {
      (countsIds ? sim.newNode().id(id) : sim.newNode()).start();
    }
    cluster.awaitWhole(10);
    sim.runCycles(1);
  }

  private void startNineInThreeZones() {
    start(1, 9, 3, false, ring -> ring.spreadOver("zone"));
  }

  private static List<List<Long>> holders(DhtRouter ring) {
    return KEYS.stream()
        .map(
            key -> ring.lookupLocally(key, 3).orElseThrow().nodes().stream().map(Peer::id).toList())
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"1,false", "2,false", "3,false", "1,true"})
  void theFullestOfNineHoldsLittleMoreThanTheEmptiest(long seed, boolean countsIds) {
    start(seed, 9, 3, countsIds, ring -> ring.spreadOver("zone"));
    double[] held = new double[9];
    double whole = 0;
    for (DhtRouter ring : rings.live()) {
      for (KeyRange arc : ring.ranges()) {
        Lookup lookup = rings.on(0).lookupLocally(arc.upTo(), 3).orElseThrow();
        assertThat(lookup.range()).isEqualTo(arc);
        lookup.nodes().forEach(peer -> held[sim.indexOf(peer)] += arc.share());
        whole += arc.share();
      }
    }
    Arrays.sort(held);

    System.out.printf(
        Locale.ROOT, "seed %d, ids 1 to 9 %b: %.3f%n", seed, countsIds, held[8] / held[0]);
    assertThat(whole).isBetween(0.999999, 1.000001);
    assertThat(held[8] / held[0]).isLessThan(1.3);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 5})
  void holdersAreSpreadOverTheZonesAndTheFirstDoNotDependOnHowManyAreAskedFor(int zones) {
    start(1, 10, zones, false, ring -> ring.spreadOver("zone"));
    for (Key key : KEYS) {
      List<Peer> all = rings.on(0).lookupLocally(key, 8).orElseThrow().nodes();
      assertThat(all).hasSize(8).doesNotHaveDuplicates();
      for (int count = 1; count <= 8; count++) {
        Lookup lookup = rings.on(count).lookupLocally(key, count).orElseThrow();
        assertThat(lookup.nodes()).isEqualTo(all.subList(0, count));
        assertThat(lookup.range().contains(key)).isTrue();
        assertThat(lookup.nodes().stream().map(peer -> sim.indexOf(peer) % zones).distinct())
            .hasSize(Math.min(count, zones));
      }
    }
  }

  @Test
  void aJoinerTakesKeysOnlyForItselfAndTheListenersHearIt() {
    start(1, 9, 1, false, ring -> ring);
    List<List<KeyRange>> heard = new ArrayList<>();
    rings.on(0).onRangeChange(heard::add);
    List<List<Long>> before = holders(rings.on(0));
    SimNode joiner = sim.addNode();
    Lookup early = sim.await(rings.on(joiner).lookup(KEYS.get(0), 8));
    sim.runCycles(2);

    List<List<Long>> after = holders(rings.on(0));
    for (int i = 0; i < KEYS.size(); i++) {
      List<Long> kept = after.get(i).stream().filter(id -> id != joiner.self().id()).toList();
      assertThat(before.get(i).subList(0, kept.size())).isEqualTo(kept);
    }
    assertThat(early.nodes()).hasSize(8);
    assertThat(heard).containsExactly(rings.on(0).ranges());
  }

  @Test
  void thoseAwayKeepTheirPlacesForTheSameTimeOnEveryNodeEvenOneThatStartsMeanwhile() {
    startNineInThreeZones();
    List<List<Long>> before = holders(rings.on(0));
    sim.node(2).crash();
    sim.node(5).crash();
    cluster.on(8).setWillReturn(true);
    sim.node(8).leave();
    sim.runCycles(40);
    SimNode restarted = sim.node(1).restart();
    sim.await(rings.on(restarted).ready());
    assertThat(holders(rings.on(restarted))).isEqualTo(before);
    sim.runCycles(15);
    assertThat(rings.live()).allMatch(ring -> holders(ring).equals(before));

    sim.runCycles(13);
    List<List<Long>> after = holders(rings.on(0));
    assertThat(after.stream().flatMap(List::stream).distinct()).hasSize(6);
    assertThat(rings.live()).allMatch(ring -> holders(ring).equals(after));
  }

  @Test
  void oneThatLeavesForGoodLosesItsPlaceAtOnce() {
    startNineInThreeZones();
    sim.node(8).leave();
    sim.runCycles(1);

    assertThat(holders(rings.on(0)).stream().flatMap(List::stream).distinct()).hasSize(8);
  }

  @Test
  void onlyThoseThatMatchHaveAPlaceAndAnErrorSaysIfNoneDoes() {
    start(1, 6, 3, false, ring -> ring.only(TagSelector.tag("zone", "z1")));
    assertThat(rings.on(0).ranges()).isEmpty();
    assertThat(sim.await(rings.on(0).lookup(KEYS.get(0), 8)).nodes())
        .containsExactlyInAnyOrder(sim.node(1).self(), sim.node(4).self());
    assertThat(rings.on(1).successor()).contains(sim.node(4).self());
    assertThat(rings.on(1).predecessor()).contains(sim.node(4).self());
    assertThat(rings.on(1).shortLinks()).containsExactly(sim.node(4).self());

    cluster.on(1).removeTag("zone");
    cluster.on(4).removeTag("zone");
    sim.runCycles(1);
    assertThatThrownBy(() -> sim.await(rings.on(0).lookup(KEYS.get(0))))
        .hasMessageContaining("no member matches");
    assertThat(sim.node(0).health().detail()).contains("no member matches TagSelector{zone=z1}");
    cluster.on(0).setTag("zone", "z1");
    sim.runCycles(1);
    assertThat(sim.node(0).health().detail()).doesNotContain("no member");
  }

  @Test
  void aQuestionGoesToTheOwnerAndToTheNextMemberWhileThatIsAway() {
    startNineInThreeZones();
    Deployment<KeyService<String, Long>> services =
        sim.deploy(
            n -> rings.on(n).serve("who", Codec.utf8(), Codec.longs(), (k, q) -> n.self().id()));
    Key key = rings.on(4).ranges().get(0).upTo();
    long owner = sim.node(4).self().id();
    assertThat(sim.await(services.on(0).ask(key, ""))).isEqualTo(owner);

    sim.node(4).crash();
    assertThat(sim.await(services.on(0).ask(key, ""))).isNotEqualTo(owner);
  }

  @Test
  void aNodeWithOtherSettingsIsNoticedOnBothSides() {
    startNineInThreeZones();
    sim.runCycles(50);
    assertThat(sim.liveNodes()).noneMatch(HashRingTest::hasNoticedOtherSettings);
    SimNode odd = sim.node(4);
    odd.uninstall(rings.on(odd));
    sim.runCycles(1);
    odd.install(HashRing.over(cluster.on(4)));
    sim.runCycles(100);
    assertThat(odd).matches(HashRingTest::hasNoticedOtherSettings);
    assertThat(sim.liveNodes())
        .filteredOn(HashRingTest::hasNoticedOtherSettings)
        .hasSizeGreaterThan(1);
  }

  private static boolean hasNoticedOtherSettings(SimNode node) {
    return node.counters().containsKey("ring.other-settings");
  }
}
