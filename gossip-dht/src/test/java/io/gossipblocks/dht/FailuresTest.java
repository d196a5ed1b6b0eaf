package io.gossipblocks.dht;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Timing;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailuresTest {
  private static final Key KEY = Key.of("cart/17");

  private static void assertFailsAtTheDeadline(Simulator sim, CompletableFuture<?> future) {
    assertThatThrownBy(() -> sim.await(future))
        .cause()
        .isInstanceOfSatisfying(
            GossipException.class, e -> assertThat(e.reason()).isEqualTo(Reason.DEADLINE));
  }

  @ParameterizedTest
  @EnumSource
  void theRingClosesWhenMoreNeighboursDieTogetherThanThereAreShortLinks(Kind kind) {
    Cluster cluster = Cluster.after(20, 48, kind);
    cluster.holders(KEY, 14).forEach(peer -> cluster.node(peer).crash());

    assertThat(cluster.sim.runUntil(cluster::isRing, 15)).isTrue();
    cluster.sim.runCycles(10);
    assertThat(cluster.lookUp(50, 3).right()).isOne();
  }

  @Test
  void aLookupGoesAroundAPeerThatTakesItAndStaysSilent() {
    Cluster cluster = Cluster.after(20, 64, Kind.CHORD);
    DhtRouter origin = cluster.routers.on(0);
    long start = cluster.sim.node(0).self().id();
    // Chord's route to a key a little beyond a finger starts with that finger.
    Peer finger = origin.longLinks().get(origin.longLinks().size() - 1);
    List<Peer> beyond = cluster.holders(new Key(finger.id()), 7);
    Peer owner = beyond.get(6);
    assertThat(Long.compareUnsigned(finger.id() - start, owner.id() - start)).isNegative();
    SimNode sink = cluster.node(finger);
    // It hears only the origin, and only its acknowledgements to the origin get out.
    cluster.sim.network().cut((from, to) -> from.equals(sink) && to.index() != 0);

    Duration before = cluster.sim.elapsed();
    Lookup found = cluster.sim.await(origin.lookup(new Key(owner.id())));

    assertThat(found.owner()).isEqualTo(owner);
    assertThat(cluster.sim.node(0).counters()).containsKey("dht.lookups-repeated");
    assertThat(cluster.sim.elapsed().minus(before)).isLessThan(Duration.ofSeconds(6));
  }

  @ParameterizedTest
  @EnumSource
  void lookupsGoAroundTheDeadAndWaitForTheirHeirs(Kind kind) {
    Cluster cluster = Cluster.after(20, 64, kind);
    cluster.sim.crash(0.1);

    assertThat(cluster.lookUp(100).right()).isOne();
    assertThat(cluster.total("dht.hops-silent")).isPositive();
  }

  @ParameterizedTest
  @EnumSource
  void everyLookupIsRightAfterHalfTheNodesCrash(Kind kind) {
    Cluster cluster = Cluster.after(20, 100, kind);
    cluster.sim.crash(0.5);
    cluster.sim.runCycles(40);

    assertThat(cluster.lookUp(100, 3).right()).isOne();
  }

  @Test
  void ringsMergeAfterALongPartition() {
    Cluster cluster = Cluster.after(15, 48, Kind.SYMPHONY);
    cluster.sim.network().partition(node -> node.index() % 2 == 0);
    cluster.sim.runCycles(100);
    assertThat(cluster.isRing()).isFalse();

    cluster.sim.network().heal();

    assertThat(cluster.sim.runUntil(cluster::isRing, 70)).isTrue();
    cluster.sim.runCycles(10);
    assertThat(cluster.lookUp(100, 3).right()).isOne();
  }

  @Test
  void sixQuickNodesAgreeSoonAfterTwoAreKilled() {
    Simulator sim = Simulator.builder().timing(Timing.local()).build();
    sim.network().delay(Duration.ofMillis(1));
    Cluster cluster = new Cluster(sim, 6, Kind.SYMPHONY);
    sim.runCycles(20);
    sim.node(0).crash();
    sim.node(3).crash();
    sim.run(Duration.ofSeconds(4));

    assertThat(cluster.isRing()).isTrue();
    assertThat(cluster.lookUp(20, 8).right()).isOne();
  }

  @Test
  void hiccupsOfFifteenCyclesChangeNoRange() {
    Simulator sim = Simulator.builder().timing(Timing.local()).build();
    sim.network().delay(Duration.ofMillis(1));
    Cluster cluster = new Cluster(sim, 10, Kind.SYMPHONY);
    sim.runCycles(20);
    List<List<KeyRange>> changes = new ArrayList<>();
    cluster.routers.live().forEach(router -> router.onRangeChange(changes::add));

    for (int round = 0; round < 8; round++) {
      for (SimNode node : sim.liveNodes()) {
        node.pause(Duration.ofMillis(sim.random().nextInt(1500)));
      }
      sim.run(Duration.ofMillis(1700));
    }

    assertThat(cluster.total("dht.peers-suspected")).isPositive();
    assertThat(cluster.total("dht.peers-found-dead")).isZero();
    assertThat(changes).isEmpty();
  }

  @Test
  void afterALongPauseANodeClaimsNothingUntilItsNeighboursHaveAnswered() {
    Cluster cluster = Cluster.after(15, 12, Kind.SYMPHONY);
    Peer sleeper = cluster.holders(KEY, 1).get(0);
    DhtRouter router = cluster.router(sleeper);
    cluster.node(sleeper).pause(Duration.ofSeconds(60));
    cluster.sim.runCycles(10);
    SimNode usurper = cluster.sim.newNode().id(KEY.value()).start();
    cluster.sim.runCycles(49);

    assertThat(router.lookupLocally(KEY, 1)).isEmpty();
    assertThat(cluster.sim.await(router.lookup(KEY)).owner()).isEqualTo(usurper.self());
    assertThat(cluster.sim.runUntil(cluster::isRing, 5)).isTrue();
  }

  @Test
  void aNodeThatExpectsPeersIsNotReadyWhileAlone() {
    Cluster cluster = Cluster.after(0, 0, Kind.SYMPHONY);
    Address seed = Address.of("10.9.9.9:7946");
    DhtRouter router = cluster.routers.on(cluster.sim.newNode().seeds(List.of(seed)).start());

    assertThatThrownBy(() -> cluster.sim.await(router.lookup(KEY))).hasMessageContaining("no ring");
    assertThat(router.ready()).isNotDone();
    assertThat(router.ranges()).isEmpty();
    assertThat(router.lookupLocally(KEY, 1)).isEmpty();

    cluster.sim.newNode().seeds().address(seed).start();
    cluster.sim.await(router.ready());
    assertThat(cluster.sim.await(router.lookup(KEY, 3)).nodes()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 6, 20})
  void aNodeThatIsCutOffNeverTakesTheRingForSmaller(int nodes) {
    Cluster cluster = Cluster.after(15, nodes, Kind.SYMPHONY);
    DhtRouter router = cluster.routers.on(1);
    Key own = new Key(cluster.sim.node(1).self().id());
    cluster.sim.network().partition(node -> node.index() == 1);

    List<Lookup> answers = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      router.lookupLocally(own, 3).ifPresent(answers::add);
      var unused = router.lookup(own, 3).thenAccept(answers::add);
      cluster.sim.run(Duration.ofMillis(100));
    }

    assertThat(answers).isNotEmpty().allSatisfy(found -> assertThat(found.nodes()).hasSize(3));
    assertThat(router.ranges()).isEmpty();
    assertFailsAtTheDeadline(cluster.sim, router.lookup(own));
    cluster.sim.network().heal();
    assertThat(cluster.sim.runUntil(cluster::isRing, 40)).isTrue();
  }

  @Test
  void aGracefulLeaveHandsTheKeysOnAtOnce() {
    Cluster cluster = Cluster.after(20, 30, Kind.SYMPHONY);
    SimNode leaver = cluster.node(cluster.holders(KEY, 1).get(0));
    leaver.leave();
    cluster.sim.run(Duration.ofMillis(500));

    assertThat(cluster.isRing()).isTrue();
    assertThat(cluster.routers.live()).noneMatch(r -> r.longLinks().contains(leaver.self()));
    assertThat(cluster.lookUp(50, 3).right()).isOne();
  }

  @Test
  void theLastNodeGoesOnAloneIfTheOthersSaidGoodbye() {
    Cluster cluster = Cluster.after(15, 2, Kind.SYMPHONY);
    cluster.sim.node(0).leave();
    cluster.sim.runCycles(1);

    assertThat(cluster.sim.await(cluster.routers.on(1).lookup(KEY, 3)).nodes())
        .containsExactly(cluster.sim.node(1).self());
  }

  @Test
  void aNodeThatReturnsAtANewAddressTakesItsOldPlace() {
    Cluster cluster = Cluster.after(20, 30, Kind.SYMPHONY);
    SimNode reborn = cluster.node(cluster.holders(KEY, 1).get(0)).restartElsewhere();
    cluster.sim.runCycles(10);

    for (DhtRouter router : cluster.routers.live()) {
      assertThat(cluster.sim.await(router.lookup(KEY)).owner()).isEqualTo(reborn.self());
    }
  }

  @Test
  void linksNameEachNodeOnceAfterQuickRestarts() {
    Cluster cluster = Cluster.after(20, 40, Kind.SYMPHONY);
    cluster.sim.liveNodes().subList(0, 10).forEach(SimNode::restart);

    for (int cycle = 0; cycle < 8; cycle++) {
      cluster.sim.runCycles(1);
      for (DhtRouter router : cluster.routers.live()) {
        assertThat(router.longLinks().stream().map(Peer::id)).doesNotHaveDuplicates();
        assertThat(router.shortLinks().stream().map(Peer::id)).doesNotHaveDuplicates();
      }
    }
  }

  @Test
  void timeoutsFollowRoundTripsThatAreLongerThanExpected() {
    Simulator sim = Cluster.simulator(1, false);
    sim.network().delay(Duration.ofMillis(170), Duration.ofMillis(200));
    Cluster cluster = new Cluster(sim, 40, Kind.SYMPHONY);
    sim.runCycles(30);
    long before = sim.network().traffic().messages();
    sim.runCycles(2);
    long idle = sim.network().traffic().messages() - before;

    Cluster.Score score = cluster.lookUp(300);

    assertThat(score.right()).isOne();
    // A hop and its acknowledgement, and the answer: nothing is sent twice.
    assertThat((double) (sim.network().traffic().messages() - before - 2 * idle))
        .isLessThan(1.15 * 300 * (2 * score.meanHops() + 1));
  }

  /** All these hops fall silent in one moment, before a detour's answer can pay for another. */
  @Test
  void aBurstOfSilentHopsGetsThirtyTwoDetoursAndTheOriginRepeatsTheRest() {
    Cluster cluster = Cluster.after(20, 64, Kind.CHORD);
    DhtRouter origin = cluster.routers.on(0);
    Peer finger = origin.longLinks().get(origin.longLinks().size() - 1);
    Peer owner = cluster.holders(new Key(finger.id()), 7).get(6);
    cluster.sim.network().cut((from, to) -> from.index() == 0 && to.self().equals(finger));

    List<CompletableFuture<Lookup>> lookups =
        Stream.generate(() -> origin.lookup(new Key(owner.id()))).limit(100).toList();

    assertThat(lookups).allMatch(lookup -> cluster.sim.await(lookup).owner().equals(owner));
    assertThat(cluster.sim.node(0).counters())
        .containsEntry("dht.hops-silent", 100L)
        .containsEntry("dht.errands-dropped", 100L - 32);
  }

  /** Queues make live peers look silent, and unpaid detours would keep those queues full. */
  @Test
  void anOverloadUnderABandwidthCapEndsSoonAfterItsLookups() {
    Simulator sim =
        Simulator.builder().seed(Long.getLong("seed", 1)).wireMode(false).bandwidth(20_000).build();
    Cluster cluster = new Cluster(sim, 24, Kind.SYMPHONY);
    sim.runCycles(20);
    for (int cycle = 0; cycle < 10; cycle++) {
      for (int i = 0; i < 24 * 30; i++) {
        cluster.routers.on(i % 24).lookup(cluster.randomKey());
      }
      sim.runCycles(1);
    }
    // The last of them has ended after a deadline, and its last hop after half of one more.
    sim.run(sim.timing().deadline().multipliedBy(3).dividedBy(2));
    long silent = cluster.total("dht.hops-silent");
    assertThat(silent).as("hops taken for silent in the overload").isGreaterThan(1000);

    assertThat(cluster.lookUp(40).right()).isOne();
    assertThat(cluster.total("dht.hops-silent")).isEqualTo(silent);
  }

  /** Each hop that is taken for silent leaves two copies of its request on their way. */
  @Test
  void requestsDoNotMultiplyWhenTheNetworkTurnsSlow() {
    Cluster cluster = Cluster.after(20, 100, Kind.SYMPHONY);
    cluster.sim.network().delay(Duration.ZERO, Duration.ofSeconds(4));
    for (int i = 0; i < 100; i++) {
      cluster.routers.on(i).lookup(Key.of("key" + i));
    }
    cluster.sim.runCycles(10);

    // Among 100 nodes a route has up to four hops, and each is tried in three ways at most.
    long attempts = cluster.total("dht.lookups") + cluster.total("dht.lookups-repeated");
    assertThat(cluster.total("dht.hops-silent") / attempts).isLessThan(3 + 9 + 27 + 81);
  }
}
