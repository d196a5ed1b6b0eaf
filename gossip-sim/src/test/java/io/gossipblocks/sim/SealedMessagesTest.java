package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.runtime.Keyring;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SealedMessagesTest {
  private final byte[] oldKey = Keyring.generateKey();
  private final List<Keyring> rings = Stream.generate(() -> Keyring.of(oldKey)).limit(2).toList();
  private final Simulator sim = Simulator.builder().keys(rings::get).build();
  private final Mailbox a = Mailbox.on(sim.addNode());
  private final Mailbox b = Mailbox.on(sim.addNode());

  @Test
  void rotationLosesNoMessage() {
    byte[] newKey = Keyring.generateKey();
    List<Consumer<Keyring>> steps =
        List.of(ring -> ring.add(newKey), ring -> ring.use(newKey), ring -> ring.remove(oldKey));
    for (Consumer<Keyring> step : steps) {
      for (Keyring ring : rings) {
        step.accept(ring);
        for (int i = 0; i < 100; i++) {
          a.send(b);
          b.send(a);
          sim.run(Duration.ofMillis(1));
        }
      }
    }
    sim.runCycles(1);

    assertThat(a.received).hasSize(600);
    assertThat(b.received).hasSize(600);
  }

  @Test
  void aRemovedKeyStopsWorkingInARunningSession() {
    a.send(b);
    sim.runCycles(1);
    rings.get(1).replace(List.of(Keyring.generateKey()));
    a.send(b);
    sim.runCycles(1);

    assertThat(b.received).hasSize(1);
    assertThat(sim.node(1).counters()).containsEntry("dropped.wrong-key", 1L);
  }

  @Test
  void aSilenceOfAnyLengthLosesNothing() {
    List<Integer> silences = List.of(1, 59, 61, 299, 301, 3600);
    for (int seconds : silences) {
      a.send(b);
      sim.run(Duration.ofSeconds(seconds));
      b.send(a);
      sim.run(Duration.ofSeconds(seconds));
    }

    assertThat(a.received).hasSameSizeAs(silences);
    assertThat(b.received).hasSameSizeAs(silences);
  }

  @Test
  void copiesMadeByTheNetworkArriveOnce() {
    sim.network().duplication(1);
    for (int i = 0; i < 50; i++) {
      a.send(b, (byte) i);
      sim.run(Duration.ofMillis(5));
    }
    sim.runCycles(1);

    assertThat(b.received).hasSize(50).doesNotHaveDuplicates();
  }

  @Test
  void aGoodbyeWaitsForItsHandshake() {
    a.context.onLeave(
        done -> {
          a.send(b);
          done.run();
        });
    sim.node(0).leave();
    sim.runCycles(1);

    assertThat(b.received).hasSize(1);
    assertThat(sim.liveNodes()).hasSize(1);
  }

  @Test
  void aPathMuchSlowerThanExpectedLosesNothing() {
    sim.network().delay(Duration.ofSeconds(2), Duration.ofSeconds(2));
    a.channel.send(b.context.self().address(), new byte[1]);
    sim.runCycles(7);
    assertThat(b.times).containsExactly(Duration.ofSeconds(6).toNanos());
  }

  @Test
  void aDeadAddressCostsFourHellosAndItsDatagramIsCounted() {
    sim.node(1).crash();
    a.send(b);
    sim.runCycles(6);
    assertThat(sim.network().traffic().datagrams()).isEqualTo(4);
    assertThat(sim.node(0).counters()).containsEntry("dropped.handshake", 1L);
  }
}
