package io.gossipblocks.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.Comparator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TManRepairTest {
  private final Cluster cluster = Cluster.of(80);
  private final Simulator sim = cluster.sim();
  private final Ring ring = Ring.on(cluster);

  @BeforeEach
  void settle() {
    assertThat(ring.settlesWithin(20)).isTrue();
  }

  @Test
  void closesWithinThirtyCyclesOfAMassCrashAndStaysClosed() {
    sim.crash(0.3);
    assertThat(ring.formsWithin(30)).isTrue();
    sim.runCycles(10);
    assertThat(sim.runUntil(() -> !ring.isPerfect(), 150)).isFalse();
  }

  @Test
  void closesOverALongRunOfDeadNeighbours() {
    sim.liveNodes().stream()
        .sorted(Comparator.comparing(node -> node.self().id()))
        .limit(30)
        .forEach(SimNode::crash);
    assertThat(ring.formsWithin(45)).isTrue();
  }

  @Test
  void aLeaverIsReplacedWithinOneCycle() {
    sim.node(5).leave();
    sim.runCycles(1);
    assertThat(sim.liveNodes()).hasSize(79);
    assertThat(ring.isPerfect()).isTrue();
  }

  @Test
  void lossAndDuplicationAreNotTakenForDeath() {
    sim.network().loss(0.2).duplication(0.1);
    assertThat(sim.runUntil(() -> !ring.isPerfect(), 80)).isFalse();
  }

  @Test
  void aNodeThatReturnsAtANewAddressReplacesItsOldLife() {
    sim.node(5).restartElsewhere();
    assertThat(ring.formsWithin(10)).isTrue();
    assertThat(sim.runUntil(() -> !ring.isPerfect(), 30)).isFalse();
  }

  @Test
  void aNodeThatWasPausedFindsItsPlaceAgain() {
    sim.node(5).pause(Duration.ofSeconds(150));
    sim.runCycles(150);
    assertThat(ring.formsWithin(5)).isTrue();
  }

  @Test
  void twoRingsMergeAfterAPartitionLongerThanAnyMemory() {
    sim.network().partition(node -> node.index() % 2 == 0);
    sim.runCycles(160);
    assertThat(ring.isQuiet()).isTrue();
    assertThat(ring.isPerfect()).isFalse();
    sim.network().heal();
    assertThat(ring.formsWithin(80)).isTrue();
  }

  @Test
  void isWholeAgainSoonAfterChurn() {
    sim.churn(0.02);
    sim.runCycles(60);
    sim.churn(0);
    assertThat(ring.formsWithin(30)).isTrue();
  }
}
