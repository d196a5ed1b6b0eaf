package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class SimLinkTest {
  private final Simulator sim = Simulator.builder().build();
  private final Mailbox a = Mailbox.on(sim.addNode());
  private final Mailbox b = Mailbox.on(sim.addNode());

  /** Sends datagrams of 1,000 bytes with all their headers, in one instant. */
  private void burst(int count) {
    sim.network().delay(Duration.ZERO);
    for (int i = 0; i < count; i++) {
      a.send(b, new byte[1000 - 28 - 31 - 6]);
    }
    sim.runCycles(1);
  }

  @Test
  void aDownlinkSpacesDatagramsAndDropsWhatItsQueueCannotHold() {
    SimLink link = sim.node(1).link().downlink(10_000, Duration.ofMillis(250));
    burst(5);
    assertThat(b.times).containsExactly(100_000_000L, 200_000_000L, 300_000_000L);
    assertThat(link.overflows()).isEqualTo(2);
    assertThat(link.incomingBytes()).isEqualTo(5 * 972);
  }

  @Test
  void anUplinkAndADownlinkAddUpUntilTheyAreMended() {
    sim.node(0).link().uplink(10_000, Duration.ofSeconds(1));
    sim.node(1).link().capacity(20_000, Duration.ZERO);
    burst(2);
    assertThat(b.times).containsExactly(150_000_000L, 250_000_000L);
    sim.liveNodes().forEach(node -> node.link().heal());
    burst(1);
    assertThat(b.times).endsWith(1_000_000_000L);
  }

  @Test
  void aNodesLossHasADirectionAndOutlivesARestart() {
    sim.node(0).link().loss(0.8, 0);
    Mailbox lossy = Mailbox.on(sim.node(0).restart());
    for (int i = 0; i < 1000; i++) {
      lossy.send(b);
      b.send(lossy);
      sim.run(Duration.ofMillis(60));
    }
    assertThat(lossy.received).hasSize(1000);
    // Three standard deviations are 38.
    assertThat(b.received).hasSizeBetween(162, 238);
  }
}
