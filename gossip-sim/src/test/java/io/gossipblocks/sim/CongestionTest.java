package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.WireWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bulk over narrow, lossy and dead paths, in large messages and in small ones. */
class CongestionTest {
  private static final int MEGABIT = 125_000;
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final Simulator sim = Simulator.builder().wireMode(false).build();
  private final Mailbox sender = Mailbox.on(sim.addNode());
  private final Mailbox receiver = Mailbox.on(sim.addNode());
  private final SimLink link = sim.node(1).link();

  /** Sends for ever, whenever there is room. */
  private static void stream(Mailbox from, Mailbox to, int size) {
    Peer peer = to.context.self();
    while (from.channel.hasRoom(peer)) {
      assertThat(from.send(to, new byte[size])).isTrue();
    }
    from.channel.whenRoom(peer, () -> stream(from, to, size));
  }

  private static long bytesAt(Mailbox mailbox) {
    return mailbox.received.stream().mapToLong(message -> message.length).sum();
  }

  /** Returns the milliseconds that probes on another channel take from now on. */
  private List<Long> probeDelays() {
    List<Long> delays = new ArrayList<>();
    ProtocolContext there = receiver.context;
    there.channel(
        "p", Codec.longs(), (from, at) -> delays.add((there.nanoTime() - at) / 1_000_000));
    Channel<Long> probes = sender.context.channel("p", Codec.longs(), (from, at) -> {});
    sender.context.every(SECOND.dividedBy(5), () -> probes.send(there.self(), there.nanoTime()));
    return delays;
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 50_000})
  void aNarrowLinkIsFilledAndItsLongQueueIsNot(int size) {
    link.downlink(MEGABIT, Duration.ofSeconds(2));
    stream(sender, receiver, size);
    sim.runCycles(10);
    List<Long> delays = probeDelays();
    sim.runCycles(30);

    // The headers take 7 to 10% of the link.
    assertThat(bytesAt(receiver)).isGreaterThan(40L * MEGABIT * 85 / 100);
    assertThat(link.overflows()).isZero();
    assertThat(delays).hasSizeGreaterThan(145).allMatch(millis -> millis < 500);
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 50_000})
  void twoSendersShareALinkWithAShortQueueEvenly(int size) {
    sim.network().delay(Duration.ofMillis(20), Duration.ofMillis(20));
    link.downlink(4 * MEGABIT, Duration.ofMillis(40));
    stream(sender, receiver, size);
    sim.runCycles(2);
    stream(Mailbox.on(sim.addNode()), receiver, size);
    sim.runCycles(28);

    long first = sim.node(0).counters().get("channel.mail.sent-bytes");
    assertThat((double) first / bytesAt(receiver)).isBetween(0.4, 0.65);
    assertThat(bytesAt(receiver)).isGreaterThan(30L * 4 * MEGABIT * 80 / 100);
    assertThat((double) link.incomingBytes() / bytesAt(receiver)).isLessThan(1.2);
  }

  @Test
  void aFarPeerIsNotTakenForASilentOne() {
    sim.network().delay(Duration.ofMillis(600), Duration.ofMillis(600));
    stream(sender, receiver, 50_000);
    sim.runCycles(8);
    // Five round trips of doubling from 16 datagrams carry 31 times as many.
    assertThat(bytesAt(receiver)).isGreaterThan(31 * 16 * 1100);
  }

  @Test
  void aSenderWhoseThreadIsBusyStillFillsALink() {
    sim.network().delay(Duration.ofMillis(40), Duration.ofMillis(40));
    link.downlink(10 * MEGABIT, Duration.ofMillis(200));
    stream(sender, receiver, 1000);
    for (int turn = 0; turn < 500; turn++) {
      sim.node(0).pause(Duration.ofMillis(20));
      sim.run(Duration.ofMillis(20));
    }
    assertThat(bytesAt(receiver)).isGreaterThan(10L * 10 * MEGABIT * 80 / 100);
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 50_000})
  void deadPeersWithFullQueuesHoldUpNoOther(int size) {
    for (SimNode node : sim.addNodes(20)) {
      Mailbox dead = Mailbox.on(node);
      node.crash();
      int accepted = 0;
      while (sender.send(dead, new byte[size])) {
        accepted++;
      }
      assertThat(accepted).isPositive();
      assertThat(sender.channel.hasRoom(node.self())).isFalse();
      sim.run(Duration.ZERO);
    }
    assertThat(sender.channel.hasRoom(receiver.context.self())).isTrue();
    assertThat(sender.send(receiver, new byte[size])).isTrue();
    sim.run(SECOND.dividedBy(2));
    assertThat(receiver.received).hasSize(1);
    // Each dead peer got what passes before bulk is noticed, one window, and probes.
    assertThat(sim.network().traffic().bytes()).isLessThan(20 * 50_000);
  }

  @Test
  void whatWaitsForADeadPeerIsCountedAndAWaiterIsReleased() {
    sim.node(1).crash();
    Peer dead = receiver.context.self();
    for (int i = 0; i < 900; i++) {
      assertThat(sender.send(receiver, new byte[1000])).isTrue();
    }
    List<Duration> woken = new ArrayList<>();
    sender.channel.whenRoom(dead, () -> woken.add(sim.elapsed()));
    sender.channel.whenRoom(dead, () -> woken.add(Duration.ZERO)).close();
    assertThat(sender.channel.isUnderway(dead)).isTrue();
    sim.runCycles(5);

    // The probes add up to less than one more message.
    long left = sim.network().traffic().bytes() / 1037;
    assertThat(left).isLessThan(40);
    assertThat(sim.node(0).counters()).containsEntry("dropped.queue-unanswered", 900 - left);
    assertThat(woken).singleElement().matches(at -> at.toSeconds() == 4);
    assertThat(sender.channel.isUnderway(dead)).isFalse();
  }

  @Test
  void probesPassWhileBulkIsStuckBehindAOneWayCut() {
    sim.network().cut((from, to) -> from.index() == 1);
    stream(sender, receiver, 50_000);
    List<Long> delays = probeDelays();
    sim.runCycles(10);
    assertThat(delays).hasSizeGreaterThanOrEqualTo(49).allMatch(millis -> millis <= 50);
  }

  @Test
  void bothEndsKnowThatALargeMessageIsUnderway() {
    link.downlink(10_000, SECOND);
    sender.send(receiver, new byte[50_000]);
    sim.runCycles(3);
    assertThat(sender.channel.isUnderway(receiver.context.self())).isTrue();
    assertThat(receiver.channel.isUnderway(sender.context.self())).isTrue();
    sim.runCycles(10);
    assertThat(receiver.received).hasSize(1);
    assertThat(sender.channel.isUnderway(receiver.context.self())).isFalse();
    assertThat(receiver.channel.isUnderway(sender.context.self())).isFalse();
  }

  @Test
  void smallMessagesKeepTheirOrderWhenTheyBecomeBulk() {
    sim.network().delay(Duration.ofMillis(10), Duration.ofMillis(10));
    List<byte[]> sent = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      sent.add(new WireWriter().writeInt(i).writeRaw(new byte[100]).toByteArray());
      sender.send(receiver, sent.get(i));
      if (i % 100 == 0) {
        sim.run(Duration.ofMillis(3));
      }
    }
    sim.runCycles(1);
    assertThat(receiver.received).containsExactlyElementsOf(sent);
  }

  @Test
  void aLeavingNodeFinishesWhatItHasAcceptedAndTakesNoMore() {
    link.downlink(MEGABIT, SECOND);
    sender.context.every(Duration.ofMillis(100), () -> sender.send(receiver, new byte[50_000]));
    sim.runCycles(1);
    SimNode leaver = sim.node(0);
    leaver.leave();
    sim.runCycles(6);
    assertThat(leaver.isAlive()).isFalse();
    assertThat(receiver.received)
        .hasSizeGreaterThan(4)
        .hasSize(leaver.counters().get("channel.mail.sent").intValue());
  }

  @Test
  void aDeadPeerKeepsNoLeaverForItsGrace() {
    SimNode leaver = sim.node(0);
    sim.node(1).crash();
    sender.send(receiver, new byte[50_000]);
    leaver.leave();
    sim.run(Duration.ofMillis(1100));
    assertThat(leaver.isAlive()).isFalse();
    assertThat(leaver.counters()).containsEntry("dropped.transfer-unanswered", 1L);
  }
}
