package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.FailureDetector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FailureDetectorTest {
  private final Simulator sim = Simulator.builder().build();
  private final SimNode node = sim.addNode();
  private final SimNode other = sim.addNode();
  private final Peer peer = other.self();
  private final ProtocolContext context = node.install(own -> own);
  private final List<Object> log = new ArrayList<>();
  private final FailureDetector detector =
      new FailureDetector(
          context,
          context.channel("probes", Codec.longs(), (from, m) -> {}),
          Duration.ofSeconds(1),
          1,
          dead -> log.add("dead at " + sim.elapsed().toSeconds()));

  private boolean logTime(int number) {
    return log.add(sim.elapsed().toSeconds());
  }

  @Test
  void aPeerThatIgnoresEveryProbeIsDead() {
    assertThat(detector.suspect(peer, 4, this::logTime)).isTrue();
    assertThat(detector.suspect(peer, 4, this::logTime)).as("once").isFalse();
    assertThat(detector.suspect(sim.addNode().self(), 4, this::logTime)).as("full").isFalse();
    sim.runCycles(10);

    assertThat(log).containsExactly(0L, 1L, 2L, 3L, "dead at 4");
    assertThat(detector.isSuspected(peer)).isFalse();
  }

  @Test
  void aWordClearsThatLifeOnly() {
    detector.suspect(peer, 4, this::logTime);
    sim.run(Duration.ofMillis(1500));

    assertThat(detector.heardFrom(new Peer(peer.id(), 1, peer.address()))).isFalse();
    assertThat(detector.heardFrom(peer)).isTrue();
    sim.runCycles(10);
    assertThat(log).containsExactly(0L, 1L);
  }

  @Test
  void refusedProbesAreVoid() {
    detector.suspect(peer, 2, number -> sim.elapsed().toSeconds() >= 30 && logTime(number));
    sim.runCycles(40);

    assertThat(log).containsExactly(30L, 31L, "dead at 32");
  }

  @Test
  void aPauseOfThisNodeCostsThePeerNoProbe() {
    detector.suspect(peer, 3, this::logTime);
    node.pause(Duration.ofSeconds(20));
    sim.runCycles(30);

    assertThat(log).containsExactly(0L, 20L, 21L, "dead at 22");
  }

  @Test
  void aNodeThatAnswersOtherBlocksGetsASecondRoundAndNoThird() {
    context.every(Duration.ofMillis(500), () -> context.peerStates().ping(peer));
    detector.suspect(peer, 4, this::logTime);
    sim.runCycles(20);

    assertThat(log).hasSize(9).endsWith(7L, "dead at 8");
  }

  @Test
  void aFarPeerIsProbedMoreSlowly() {
    context.peerStates().recordRoundTrip(peer, Duration.ofSeconds(2).toNanos());
    detector.suspect(peer, 2, this::logTime);
    sim.runCycles(10);

    assertThat(log).containsExactly(0L, 1L, "dead at 4");
  }
}
