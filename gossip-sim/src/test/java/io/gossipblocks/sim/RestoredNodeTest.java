package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.runtime.Keyring;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a node sees of being restored from a snapshot makes it seal under a new key. */
class RestoredNodeTest {
  private final Keyring keys = Keyring.of(Keyring.generateKey());
  private final Simulator sim = Simulator.builder().keys(i -> keys).build();
  private final SimNode node = sim.addNode();
  private final Mailbox a = Mailbox.on(node);
  private final Mailbox b = Mailbox.on(sim.addNode());

  @BeforeEach
  void talk() {
    for (int i = 0; i < 20; i++) {
      a.send(b);
      b.send(a);
      sim.runCycles(1);
    }
  }

  private void assertRenewedOnceWithoutLoss() {
    talk();
    assertThat(node.counters()).containsEntry("seal.renewals", 1L);
    assertThat(a.received).hasSize(40);
    assertThat(b.received).hasSize(40);
  }

  @Test
  void aJumpOfTheTimeOfDay() {
    node.shiftClock(Duration.ofSeconds(-2));
    assertRenewedOnceWithoutLoss();
  }

  @Test
  void aGapInBothClocks() {
    node.pause(Duration.ofSeconds(15));
    sim.run(Duration.ofSeconds(16));
    assertRenewedOnceWithoutLoss();
  }

  @Test
  void aGapThatTheNodesOwnClockMissed() {
    node.suspend(Duration.ofSeconds(3));
    sim.run(Duration.ofSeconds(4));
    assertRenewedOnceWithoutLoss();
  }
}
