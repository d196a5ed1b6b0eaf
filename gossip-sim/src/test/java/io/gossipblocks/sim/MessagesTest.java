package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Health.Status;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.runtime.Keyring;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How the runtime carries messages, tried in virtual time. */
class MessagesTest {
  private Simulator sim;
  private Mailbox a;
  private Mailbox b;

  private void start(Simulator.Builder builder) {
    sim = builder.build();
    a = Mailbox.on(sim.addNode());
    b = Mailbox.on(sim.addNode());
  }

  private byte[] randomBytes(int size) {
    byte[] bytes = new byte[size];
    sim.random().nextBytes(bytes);
    return bytes;
  }

  @Test
  void aPayloadUnderOrAtALimitArrivesAndOneOverIsRefused() {
    Keyring keys = Keyring.of(Keyring.generateKey());
    for (Simulator.Builder builder :
        List.of(
            Simulator.builder(),
            Simulator.builder().keys(node -> keys),
            Simulator.builder().keys(node -> keys).maxMessageBytes(512))) {
      start(builder);
      int unsplit = a.channel.maxUnsplitBytes();
      List<byte[]> sent =
          Stream.of(0, unsplit - 1, unsplit, unsplit + 1, 65_535, 65_536)
              .map(this::randomBytes)
              .toList();
      sent.forEach(message -> a.send(b, message));
      sim.runCycles(1);

      assertThat(b.received).containsExactlyInAnyOrderElementsOf(sent);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> a.send(b, new byte[65_537]))
          .withMessageContainingAll("65537", "limit of 65536");
    }
  }

  @Test
  void onlyTheMissingPiecesAreSentAgain() {
    start(Simulator.builder());
    sim.network().loss(0.2).duplication(0.1);
    List<byte[]> sent = Stream.generate(() -> randomBytes(60_000)).limit(20).toList();
    sent.forEach(message -> a.send(b, message));
    sim.runCycles(10);

    assertThat(b.received).containsExactlyInAnyOrderElementsOf(sent);
    // Each piece needs 1 / 0.8 tries at most, and the envelope adds 5%.
    assertThat(sim.network().traffic().bytes()).isLessThan((long) (20 * 60_000 / 0.8 * 1.07));
  }

  @Test
  void aMessageOfManyHundredPiecesSurvivesLoss() {
    start(Simulator.builder().maxAssembledBytes(1 << 20));
    sim.network().loss(0.2);
    byte[] message = randomBytes(1 << 20);
    a.send(b, message);
    sim.runCycles(10);

    assertThat(b.received).containsExactly(message);
  }

  @Test
  void transfersToADeadPeerAreBoundedAndGivenUp() {
    start(Simulator.builder());
    sim.node(1).crash();
    int accepted = 0;
    while (a.send(b, new byte[65_536])) {
      accepted++;
    }
    sim.runCycles(5);

    assertThat(accepted).isEqualTo(64);
    assertThat(sim.node(0).counters()).containsEntry("dropped.transfer-unanswered", 64L);
    assertThat(a.send(b, new byte[65_536])).isTrue();
  }

  @Test
  void oneTurnsMessagesToAPeerShareADatagram() {
    start(Simulator.builder());
    Mailbox other = Mailbox.on(sim.node(0), "other");
    a.send(b, new byte[10]);
    other.send(b, new byte[20]);
    sim.run(Duration.ZERO);

    assertThat(sim.network().traffic()).isEqualTo(new Traffic(2, 1, 31 + (5 + 10) + (5 + 20)));
  }

  @Test
  void eachOfManyPeersGetsItsOwnMessages() {
    start(Simulator.builder());
    List<Mailbox> peers = sim.addNodes(100).stream().map(Mailbox::on).toList();
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < peers.size(); i++) {
        a.send(peers.get(i), (byte) i);
      }
    }
    sim.runCycles(1);

    for (int i = 0; i < peers.size(); i++) {
      assertThat(peers.get(i).received).hasSize(3).containsOnly(new byte[] {(byte) i});
    }
  }

  @Test
  void aFlooderMeetsBackPressureAndOthersKeepTheirShare() {
    start(Simulator.builder().bandwidth(20_000));
    Mailbox quietA = Mailbox.on(sim.node(0), "quiet");
    Mailbox quietB = Mailbox.on(sim.node(1), "quiet");
    a.context.every(Duration.ofMillis(1), () -> a.send(b, new byte[1000]));
    for (int second = 0; second < 10; second++) {
      quietA.send(quietB, new byte[5000]);
      sim.runCycles(1);
      assertThat(quietB.received).hasSize(second + 1);
    }

    assertThat(sim.node(0).counters().get("channel.mail.refused")).isGreaterThan(8000);
    assertThat(sim.network().traffic().bytes()).isBetween(195_000L, 205_000L);
  }

  @Test
  void repeatsDoNotPileUpBehindTheBandwidthCap() {
    start(Simulator.builder().bandwidth(20_000));
    Mailbox other = Mailbox.on(sim.addNode());
    for (int repeat = 0; repeat < 10; repeat++) {
      assertThat(a.send(b, new byte[40_000])).isEqualTo(repeat == 0);
      sim.run(Duration.ofMillis(100));
    }
    assertThat(a.send(other, new byte[40_000])).isTrue();
    sim.runCycles(4);
    assertThat(other.received).hasSize(1);

    int accepted = 0;
    while (a.send(b, new byte[936])) {
      accepted++;
    }
    // Five seconds at the cap, with each message weighing 64 bytes more than its size.
    assertThat(accepted).isEqualTo(100);
  }

  @Test
  void whatWaitsForTheBandwidthCapIsUnderway() {
    start(Simulator.builder().bandwidth(1000));
    Mailbox other = Mailbox.on(sim.addNode());
    for (int i = 0; i < 4; i++) {
      a.send(b, new byte[900]);
    }
    sim.runCycles(1);
    assertThat(a.channel.isUnderway(b.context.self())).isTrue();
    assertThat(a.channel.isUnderway(other.context.self())).isFalse();
    sim.runCycles(4);
    assertThat(a.channel.isUnderway(b.context.self())).isFalse();
  }

  /** The first {@code count} fields of a message that grows from version to version. */
  private record Fields(int count) implements WireFormat<Integer> {
    @Override
    public void write(WireWriter out, Integer value) {
      for (int i = 0; i < count; i++) {
        out.writeInt(value + i);
      }
    }

    @Override
    public Integer read(WireReader in) {
      return in.readInt();
    }
  }

  @Test
  void whatBothVersionsUnderstandWorks() {
    start(Simulator.builder());
    List<Integer> heard = new ArrayList<>();
    b.context.channel("grown", new Fields(1), (from, value) -> heard.add(value));
    Channel<Integer> newer = a.context.channel("grown", new Fields(2), (from, value) -> {});
    Mailbox.on(sim.node(0), "new block").send(b);
    newer.send(b.context.self(), 17);
    sim.runCycles(1);

    assertThat(heard).containsExactly(17);
    assertThat(sim.node(1).counters())
        .containsEntry("dropped.unknown-channel", 1L)
        .containsEntry("skipped.trailing-fields", 1L);
  }

  @Test
  void aCodecThatThrowsCostsThatMessageOnly() {
    start(Simulator.builder());
    List<Long> heard = new ArrayList<>();
    b.context.channel("numbers", Codec.longs(), (from, value) -> heard.add(value));
    Mailbox sender = Mailbox.on(sim.node(0), "numbers");
    sender.send(b);
    sender.send(b, (byte) 4);
    sim.runCycles(1);

    assertThat(heard).containsExactly(2L);
    assertThat(sim.node(1).counters()).containsEntry("dropped.malformed", 1L);
  }

  @Test
  void messagesForAnotherNodeOrLifeAreNotTaken() {
    start(Simulator.builder());
    Peer dead = b.context.self();
    SimNode nextLife = sim.node(1).restart();
    Mailbox restarted = Mailbox.on(nextLife);
    a.send(b);
    sim.runCycles(1);
    nextLife.crash();
    Mailbox heir = Mailbox.on(sim.newNode().address(dead.address()).start());
    a.send(b, (byte) 1);
    a.channel.send(dead.address(), new byte[] {2});
    sim.runCycles(1);

    assertThat(restarted.received).isEmpty();
    assertThat(heir.received).containsExactly(new byte[] {2});
  }

  @Test
  void aMessageToOneselfSkipsTheNetwork() {
    start(Simulator.builder());
    sim.network().loss(1);
    a.send(a, new byte[5000]);
    sim.runCycles(1);

    assertThat(a.received).containsExactly(new byte[5000]);
    assertThat(sim.network().traffic().datagrams()).isZero();
  }

  @Test
  void healthSeesABlockInEitherDirection() {
    start(Simulator.builder());
    assertThat(sim.liveNodes())
        .map(node -> node.health().status())
        .containsExactly(Status.ALONE, Status.JOINING);
    a.context.every(Duration.ofSeconds(1), () -> a.send(b));
    b.context.every(Duration.ofSeconds(1), () -> b.send(a));
    sim.runCycles(30);
    assertThat(sim.liveNodes()).allMatch(node -> node.health().status() == Status.CONNECTED);

    sim.network().cut((from, to) -> from.index() == 0);
    sim.runCycles(15);
    assertThat(sim.liveNodes())
        .allMatch(node -> node.health().detail().startsWith("peers do not answer"))
        .noneMatch(node -> node.health().isHealthy());

    sim.network().heal();
    sim.runCycles(2);
    assertThat(sim.liveNodes()).allMatch(node -> node.health().isHealthy());
  }
}
