package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BroadcastTest {
  private record Member(Broadcaster bus, Topic<String> topic, List<String> heard) {}

  private Cluster cluster;
  private Simulator sim;
  private Deployment<Member> members;

  @ParameterizedTest
  @ValueSource(ints = {10, 1000})
  void underLossAndDuplicationEveryNodeHearsEachMessageOnce(int size) {
    start(200);
    sim.network().loss(0.2).duplication(0.1);
    List<String> sent = IntStream.range(0, 10).mapToObj(i -> text(i, size)).toList();

    for (String text : sent) {
      members.on(sim.randomNode()).topic().publish(text);
      sim.runCycles(1);
    }
    sim.runCycles(30);

    assertAllHeard(sent);
  }

  @Test
  void aLargePayloadArrivesOnceAndWithinACycle() {
    start(400);

    publish(0, text(0, 1000));
    sim.runCycles(1);
    assertThat(cluster.total("broadcast.delivered")).isGreaterThanOrEqualTo(396);

    sim.runCycles(5);
    assertThat(cluster.total("broadcast.payloads-received")).isEqualTo(399);
  }

  @Test
  void digestsAloneRepairWhatAPartitionHid() {
    start(20);
    sim.network().partition(node -> node.index() < 5);
    publish(0, "left");
    publish(9, "right");
    sim.runCycles(3);
    assertThat(members.on(1).heard()).containsExactly("left");

    sim.network().heal();
    sim.runCycles(10);

    assertAllHeard(List.of("left", "right"));
  }

  @Test
  void payloadsUpToTheLimitArriveUnderLossAndOneByteMoreIsRefusedAtTheCall() {
    start(12);
    sim.network().loss(0.2);
    List<String> sent = List.of("", text(0, 65_023), text(1, 65_024));

    sent.forEach(text -> publish(0, text));
    sim.runCycles(30);

    assertAllHeard(sent);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> members.on(0).topic().publish(text(2, 65_025)))
        .withMessage("the payload has 65025 bytes, above the limit of 65024");
  }

  @Test
  void aLargerTransportCarriesAMillionBytes() {
    var likeTcp = Simulator.builder().maxMessageBytes(60_000).maxAssembledBytes(1 << 20);
    start(new Cluster(Newscast.create(), likeTcp), 6, settings -> settings);

    publish(0, text(0, 1_000_000));
    sim.runCycles(10);

    assertAllHeard(List.of(text(0, 1_000_000)));
    assertThat(cluster.total("broadcast.payloads-received")).isEqualTo(5);
  }

  @Test
  void aFlooderIsPushedBackAndAllThatWasAcceptedArrives() {
    start(new Cluster(Newscast.create(), 10), 10, settings -> settings.buffer(100, 1 << 20));

    List<CompletableFuture<Void>> results =
        IntStream.range(0, 60).mapToObj(i -> members.on(0).topic().publish(text(i, 9))).toList();
    sim.runCycles(5);

    assertThat(results.subList(50, 60)).allMatch(result -> reasonOf(result) == Reason.OVERLOADED);
    assertAllHeard(IntStream.range(0, 50).mapToObj(i -> text(i, 9)).toList());
    sim.runCycles(26);
    assertThat(members.on(3).heard()).hasSize(50);
    publish(0, "again");
    sim.runCycles(2);
    assertThat(members.on(3).heard()).endsWith("again");
  }

  @Test
  void aBurstLargerThanADigestArrivesWholeUnderLoss() {
    start(4);
    sim.network().loss(0.2);

    IntStream.range(0, 5000).forEach(i -> members.on(i % 2).topic().publish(text(i, 300)));
    sim.runCycles(30);

    for (Member member : members.live()) {
      assertThat(member.heard().size()).isEqualTo(5000);
      assertThat(member.heard().stream().distinct().count()).isEqualTo(5000);
    }
  }

  @Test
  void topicsStayApartAndMessagesNameTheirOrigin() {
    start(3);
    List<Topic.Message<Long>> numbers = new ArrayList<>();
    members.on(1).bus().topic("numbers", Codec.longs()).onMessage(numbers::add);

    publish(2, "text");
    members.on(2).bus().topic("numbers", Codec.longs()).publish(42L);
    sim.runCycles(2);

    assertAllHeard(List.of("text"));
    assertThat(numbers).extracting(Topic.Message::payload).containsExactly(42L);
    assertThat(numbers.get(0).origin()).isEqualTo(sim.node(2).self());
    assertThat(numbers.get(0).sequence()).isOne();
  }

  @Test
  void publishingWaitsForTheJoinOrFailsAtItsDeadline() {
    start(5);
    SimNode lost = sim.newNode().seeds(List.of(Address.of("nowhere"))).start();
    CompletableFuture<Void> never = members.on(lost).topic().publish("never");
    members.on(sim.newNode().seeds(sim.node(0)).start()).topic().publish("first words");

    assertThat(reasonOf(never)).isEqualTo(Reason.DEADLINE);
    lost.crash();
    assertAllHeard(List.of("first words"));
  }

  @Test
  void aLargeLastWordSurvivesItsPublishersLeave() {
    start(10);

    members.on(4).topic().publish(text(0, 5000));
    sim.node(4).leave();
    sim.runCycles(5);

    assertThat(sim.liveNodes()).hasSize(9);
    assertAllHeard(List.of(text(0, 5000)));
  }

  @Test
  void restartedNodesFormOneClusterAndHearNoOldMessageAgain() {
    start(40);
    publish(5, "old");
    sim.runCycles(3);
    sim.node(6).restart();
    sim.runCycles(10);
    assertThat(members.on(6).heard()).isEmpty();

    publish(5, "in flight");
    sim.liveNodes().forEach(SimNode::restart);
    publish(5, "new");
    sim.runCycles(30);

    assertThat(cluster.isWhole()).isTrue();
    assertAllHeard(List.of("new"));
  }

  @Test
  void aMessageThatWaitedOutALongPauseDoesNotGoRoundAgain() {
    start(5);
    sim.node(4).pause(Duration.ofMinutes(5));
    publish(0, "old");

    sim.runCycles(320);
    publish(0, "new");
    sim.runCycles(5);

    assertThat(members.on(1).heard()).containsExactly("old", "new");
    assertThat(members.on(4).heard()).containsExactly("new");
  }

  @Test
  void aMessageThatSpendsManyRetentionsInTransitIsStillHeardOnce() {
    start(new Cluster(Newscast.create(), 30), 30, settings -> settings.retention(8));
    sim.network().delay(Duration.ZERO, Duration.ofSeconds(60));
    publish(0, "slow");
    sim.runCycles(400);

    assertAllHeard(List.of("slow"));
  }

  @Test
  void idleTrafficIsSmallAndReturnsToItsLevel() {
    double sampling = Cluster.settled(Newscast.create(), 64).bytesPerNodeAndCycle(20);
    start(64);
    IntStream.range(0, 30).forEach(i -> publish(i, "x"));
    sim.runCycles(32);

    assertThat(cluster.bytesPerNodeAndCycle(20) - sampling).isBetween(30.0, 100.0);
  }

  private void start(int size) {
    start(new Cluster(Newscast.create(), size), size, settings -> settings);
  }

  private void start(Cluster empty, int size, UnaryOperator<Broadcast> settings) {
    cluster = empty;
    sim = cluster.sim;
    members =
        sim.deploy(
            node -> {
              Broadcaster bus =
                  node.install(settings.apply(Broadcast.over(cluster.peers.on(node))));
              Member member = new Member(bus, bus.topic("t", Codec.utf8()), new ArrayList<>());
              member.topic().onMessage(message -> member.heard().add(message.payload()));
              return member;
            });
    cluster.settle(size);
  }

  private void publish(int node, String text) {
    sim.await(members.on(node).topic().publish(text));
  }

  private Reason reasonOf(CompletableFuture<Void> result) {
    return ((GossipException) catchThrowable(() -> sim.await(result)).getCause()).reason();
  }

  private void assertAllHeard(List<String> texts) {
    for (Member member : members.live()) {
      assertThat(member.heard()).containsExactlyInAnyOrderElementsOf(texts);
    }
  }

  private static String text(int number, int size) {
    return (number + ".".repeat(size)).substring(0, size);
  }
}
