package io.gossipblocks.sim;

import static io.gossipblocks.sim.NatCluster.count;
import static io.gossipblocks.sim.SimNat.Kind.CONE;
import static io.gossipblocks.sim.SimNat.Kind.SYMMETRIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Health.Status;
import io.gossipblocks.api.Timing;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.NatTraversal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NatTraversalTest {
  private static Simulator.Builder builder(boolean isSealed) {
    Keyring keys = Keyring.of(new byte[32]);
    return isSealed ? Simulator.builder().keys(index -> keys) : Simulator.builder();
  }

  @ParameterizedTest
  @CsvSource({"1, false", "1, true", "5, false", "5, true"})
  void everyKindOfNodeReachesEveryOther(int dialable, boolean isSealed) {
    NatCluster cluster = new NatCluster(builder(isSealed), dialable);
    SimNat office = cluster.sim.newNat(SYMMETRIC);
    SimNode first = cluster.add(office);
    cluster.add(office);
    cluster.add(CONE);
    cluster.newNode().behind(cluster.sim.newNat(CONE)).address(first.self().address()).start();
    cluster.newNode().undialable().start();
    cluster.sim.runCycles(12);

    cluster.assertAllReachEachOtherOnce();
    for (SimNode node : cluster.sim.liveNodes()) {
      assertThat(node.health().status()).isEqualTo(Status.CONNECTED);
      assertThat(count(node, "nat.undialable")).isEqualTo(node.isDialable() ? 0 : 1);
      assertThat(cluster.relaysOf(node)).hasSize(node.isDialable() ? 0 : Math.min(3, dialable));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void messagesOfEverySizePassARelay(boolean isSealed) {
    NatCluster cluster = new NatCluster(builder(isSealed), 2);
    SimNode from = cluster.add(SYMMETRIC);
    SimNode to = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(10);

    int unsplit = cluster.mail.on(from).channel.maxUnsplitBytes();
    for (int size : List.of(1, unsplit - 30, unsplit, unsplit + 1, 65_536)) {
      assertThat(cluster.deliveries(from, to, size)).as("%d bytes", size).isEqualTo(1);
    }
    assertThat(cluster.total("nat.forwarded-bytes")).isGreaterThan(65_536);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLongExchangeBetweenConesGoesDirectlyAlsoAfterAMappingHasChanged(boolean isSealed) {
    NatCluster cluster = new NatCluster(builder(isSealed), 3);
    SimNode from = cluster.add(CONE);
    SimNode to = cluster.add(CONE);
    cluster.sim.runCycles(10);
    assertThat(cluster.stream(from, to, 20, 500)).isEqualTo(200);
    assertThat(cluster.total("nat.forwarded-bytes")).isBetween(500L, 200L * 500 / 10);
    assertThat(count(from, "nat.punches-succeeded")).isEqualTo(1);

    to.nat().orElseThrow().forgetMappings();
    cluster.stream(from, to, 4, 500);
    long forwarded = cluster.total("nat.forwarded-bytes");
    assertThat(cluster.stream(from, to, 20, 500)).isEqualTo(200);
    assertThat(cluster.total("nat.forwarded-bytes")).isEqualTo(forwarded);
    assertThat(count(to, "nat.mapping-changes")).isEqualTo(1);
  }

  @Test
  void aSymmetricNatStaysRelayedAndIsPunchedAtEverMoreRarely() {
    NatCluster cluster = new NatCluster(3);
    SimNode from = cluster.add(CONE);
    SimNode to = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(10);

    assertThat(cluster.stream(from, to, 100, 500)).isEqualTo(1000);
    assertThat(count(from, "nat.direct-bytes")).isZero();
    assertThat(count(from, "nat.relayed-bytes")).isGreaterThan(1000 * 500);
    // After pauses of 2, 4, 8, 16 and 32 cycles.
    assertThat(count(from, "nat.punches")).isEqualTo(6);
  }

  @Test
  void neighboursTalkOnTheirOwnNetworkAndAreNoWitnessesForEachOther() {
    NatCluster cluster = new NatCluster(1);
    SimNat office = cluster.sim.newNat(SYMMETRIC);
    SimNode first = cluster.add(office);
    SimNode second = cluster.add(office);

    assertThat(cluster.stream(first, second, 400, 10)).isEqualTo(4000);
    assertThat(cluster.total("nat.forwarded-bytes")).isZero();
    assertThat(cluster.total("nat.undialable")).isEqualTo(2);
    assertThat(cluster.relaysOf(second)).hasSize(1);
  }

  @Test
  void anIdleNodeStaysReachableWhateverTheCycle() {
    Timing slow = Timing.lan().cycle(Duration.ofMinutes(5));
    NatCluster cluster = new NatCluster(Simulator.builder().timing(slow), 4);
    cluster.add(SYMMETRIC);
    cluster.add(CONE);
    cluster.sim.runCycles(5);

    cluster.assertAllReachEachOtherOnce();
    assertThat(cluster.total("nat.mapping-changes")).isZero();
  }

  @Test
  void aNodeWhoseRelaysAllCrashIsReachedThroughOthers() {
    NatCluster cluster = new NatCluster(8);
    SimNode from = cluster.add(SYMMETRIC);
    SimNode to = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(12);
    cluster.relaysOf(to).forEach(SimNode::crash);
    cluster.sim.runCycles(5);

    assertThat(cluster.deliveries(from, to, 100)).isEqualTo(1);
    assertThat(cluster.relaysOf(to)).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theOnlyRelayIsFoundAgainSoonAfterItsRestart(boolean isGraceful) {
    NatCluster cluster = new NatCluster(1);
    SimNode from = cluster.add(SYMMETRIC);
    SimNode to = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(30);
    SimNode relay = cluster.sim.node(0);
    if (isGraceful) {
      relay.leave();
      cluster.sim.runCycles(1);
    }
    relay.restart();
    cluster.sim.runCycles(4);

    assertThat(cluster.stream(from, to, 2, 100)).isEqualTo(20);
  }

  @Test
  void aRollingRestartOfTheRelaysLosesNextToNothing() {
    NatCluster cluster = new NatCluster(4);
    SimNode from = cluster.add(SYMMETRIC);
    SimNode to = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(12);

    int arrived = 0;
    for (int i = 0; i < 4; i++) {
      SimNode relay = cluster.sim.node(i);
      cluster.sim.schedule(Duration.ofMillis(1550), relay::leave);
      cluster.sim.schedule(Duration.ofSeconds(3), relay::restart);
      arrived += cluster.stream(from, to, 6, 100);
    }
    // At most the message that was on its way to each leaver.
    assertThat(arrived).isBetween(240 - 4, 240);
  }

  @Test
  void withoutAnyDialableNodeItIsUnhealthyUntilOneReturns() {
    NatCluster cluster = new NatCluster(1);
    SimNode from = cluster.add(CONE);
    SimNode to = cluster.add(CONE);
    cluster.sim.runCycles(10);
    cluster.stream(from, to, 5, 100);
    SimNode relay = cluster.sim.node(0);
    relay.crash();

    assertThat(cluster.stream(from, to, 100, 100)).as("on the punched path").isEqualTo(1000);
    assertThat(to.health().status()).isEqualTo(Status.UNANSWERED);
    assertThat(to.health().detail()).contains("nobody can dial", "finds no relay");

    relay.restart();
    cluster.add(SYMMETRIC);
    cluster.sim.runCycles(8);
    assertThat(to.health().status()).isEqualTo(Status.CONNECTED);
    cluster.assertAllReachEachOtherOnce();
  }

  @Test
  void aSlowRelayIsPassedOver() {
    NatCluster cluster = new NatCluster(4);
    SimNode from = cluster.add(SYMMETRIC);
    SimNode to = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(12);
    SimNode slow = cluster.relaysOf(to).get(0);
    slow.link().capacity(2000, Duration.ofSeconds(3));
    cluster.stream(from, to, 10, 500);
    long forwarded = count(slow, "nat.forwarded-datagrams");

    assertThat(cluster.stream(from, to, 30, 500)).isBetween(300, 310);
    assertThat(count(slow, "nat.forwarded-datagrams") - forwarded).isLessThan(15);
  }

  @Test
  void theListsOfTwoSidesBecomeOneAfterAPartition() {
    NatCluster cluster = new NatCluster(6);
    IntStream.range(0, 4).forEach(i -> cluster.add(SYMMETRIC));
    cluster.sim.network().partition(node -> node.index() % 2 == 0);
    cluster.sim.runCycles(60);
    cluster.sim.network().heal();
    cluster.sim.runCycles(15);

    cluster.assertAllReachEachOtherOnce();
  }

  @Test
  void aRelayKeepsToItsBandwidthAndAGreedySenderStarvesNoOther() {
    NatTraversal narrow = NatTraversal.relayingAtMost(5000);
    NatCluster cluster = new NatCluster(Simulator.builder().natTraversal(i -> narrow), 1);
    SimNode greedy = cluster.add(SYMMETRIC);
    SimNode modest = cluster.add(SYMMETRIC);
    SimNode to = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(10);
    Mailbox other = Mailbox.on(to, "other");
    Mailbox sender = Mailbox.on(modest, "other");
    for (int i = 0; i < 20; i++) {
      cluster.sim.schedule(Duration.ofSeconds(i), () -> sender.send(other, new byte[100]));
    }
    cluster.stream(greedy, to, 20, 750);

    assertThat(other.received).hasSize(20);
    assertThat(cluster.total("nat.forwarded-bytes")).isBetween(18 * 5000L, 21 * 5000L);
    assertThat(cluster.total("dropped.relay-bandwidth")).isPositive();
  }

  @Test
  void anOverloadedRelayKeepsToItsCapAndStillSendsItsOwnMessages() {
    NatCluster cluster = new NatCluster(Simulator.builder().bandwidth(20_000), 1);
    List<SimNode> hidden = IntStream.range(0, 20).mapToObj(i -> cluster.add(SYMMETRIC)).toList();
    cluster.sim.runCycles(10);

    for (int step = 0; step < 2000; step++) {
      for (SimNode from : hidden) {
        SimNode to = hidden.get(cluster.sim.random().nextInt(hidden.size()));
        cluster.mail.on(from).send(cluster.mail.on(to), (byte) step);
      }
      cluster.sim.run(Duration.ofMillis(10));
    }

    assertThat(cluster.total("dropped.relay-bandwidth")).isPositive();
    assertThat(cluster.deliveries(cluster.sim.node(0), hidden.get(0), 100)).isOne();
  }

  @Test
  void aFullRelayRefusesFurtherClients() {
    NatCluster cluster = new NatCluster(1);
    IntStream.range(0, 1030).forEach(i -> cluster.add(CONE));
    cluster.sim.runCycles(16);

    assertThat(cluster.sim.node(0).health().detail()).contains("a relay for 1024");
    assertThat(cluster.sim.liveNodes())
        .filteredOn(node -> !node.health().isHealthy())
        .hasSize(6)
        .allMatch(node -> node.health().detail().contains("no relay takes it"));
    assertThat(cluster.total("dropped.relay-clients")).isPositive();
  }

  @Test
  void nodesThatRelayNothingOrAreOffAreNoRelaysAndGetNothingUnknown() {
    List<NatTraversal> settings = List.of(NatTraversal.off(), NatTraversal.relayingAtMost(0));
    NatCluster cluster =
        new NatCluster(
            Simulator.builder()
                .natTraversal(i -> i < 2 ? settings.get(i) : NatTraversal.automatic()),
            3);
    SimNode hidden = cluster.add(SYMMETRIC);
    cluster.sim.runCycles(20);

    assertThat(cluster.relaysOf(hidden)).containsExactly(cluster.sim.node(2));
    assertThat(cluster.deliveries(cluster.sim.node(1), hidden, 100)).isEqualTo(1);
    assertThat(cluster.deliveries(cluster.sim.node(0), hidden, 100)).isZero();
    assertThat(cluster.deliveries(hidden, cluster.sim.node(0), 100)).isEqualTo(1);
    assertThat(cluster.sim.node(0).counters().keySet())
        .noneMatch(name -> name.startsWith("nat.") || name.startsWith("dropped."));
  }

  @Test
  void aStrangerWithoutTheKeyIsNotRelayedFor() {
    Keyring ours = Keyring.of(new byte[32]);
    Keyring theirs = Keyring.of(Arrays.copyOf(new byte[] {1}, 32));
    NatCluster cluster =
        new NatCluster(
            Simulator.builder()
                .keys(i -> i < 2 ? ours : theirs)
                .natTraversal(i -> i < 1 ? NatTraversal.automatic() : NatTraversal.undialable()),
            1);
    SimNode member = cluster.add(CONE);
    SimNode stranger = cluster.add(CONE);
    cluster.sim.runCycles(10);

    assertThat(cluster.sim.node(0).health().detail()).contains("a relay for 1 ");
    assertThat(cluster.deliveries(stranger, member, 100)).isZero();
  }

  @Test
  void aNodeThatIsDeclaredUndialableNeedsNoCheck() {
    NatCluster cluster =
        new NatCluster(
            Simulator.builder()
                .natTraversal(i -> i < 1 ? NatTraversal.automatic() : NatTraversal.undialable()),
            1);
    cluster.add(SYMMETRIC);
    cluster.add(SYMMETRIC);
    cluster.sim.run(Duration.ofMillis(1500));

    assertThat(cluster.total("trouble.undialable")).isZero();
    assertThat(cluster.deliveries(cluster.sim.node(1), cluster.sim.node(2), 100)).isEqualTo(1);
  }

  @Test
  void aRunIsTheSameWithoutWireModeAndOnSeveralThreads() {
    List<Traffic> traffics =
        Stream.of(Simulator.builder(), Simulator.builder().wireMode(false).threads(2))
            .map(
                builder -> {
                  NatCluster cluster = new NatCluster(builder.nat(0.7), 2);
                  cluster.sim.addNodes(60);
                  cluster.sim.runCycles(10);
                  cluster.stream(cluster.sim.node(3), cluster.sim.node(4), 3, 3000);
                  return cluster.sim.network().traffic();
                })
            .toList();
    assertThat(traffics.get(1)).isEqualTo(traffics.get(0));
  }

  @Test
  void whereAllCanBeDialledItCostsNothingAlsoAfterTheLastUndialableHasGone() {
    NatCluster with = new NatCluster(60);
    NatCluster without =
        new NatCluster(Simulator.builder().natTraversal(i -> NatTraversal.off()), 60);
    with.sim.runCycles(30);
    without.sim.runCycles(30);
    assertThat(with.sim.network().traffic()).isEqualTo(without.sim.network().traffic());

    SimNode visitor = with.add(CONE);
    with.sim.runCycles(20);
    assertThat(with.deliveries(with.sim.node(7), visitor, 100)).isEqualTo(1);
    visitor.crash();
    with.sim.runCycles(75);
    Traffic before = with.sim.network().traffic();
    with.sim.runCycles(10);
    assertThat(with.sim.network().traffic().minus(before).messages()).isEqualTo(60 * 10);
  }
}
