package io.gossipblocks.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpiryTest {
  private static final Expiry MINUTE = Expiry.every(Duration.ofMinutes(1));

  @Test
  void aWindowStartsEmptyOnTheMinuteAndIsNotMixedWithALongerOne() {
    Cluster cluster = Cluster.settled(1, 3);
    SharedCounter hits = cluster.on(0).counter("hits", MINUTE);
    List<Long> heard = new ArrayList<>();
    cluster.on(1).counter("hits", MINUTE).onChange(heard::add);
    hits.add(3);
    cluster.on(0).counter("hits", Expiry.every(Duration.ofSeconds(30))).add(100);
    Instant now = cluster.wallClock(0);
    cluster.sim.run(Duration.between(now, MINUTE.endAsOf(now).orElseThrow()).minusMillis(1));
    assertThat(hits.add(1)).isEqualTo(4);
    cluster.sim.run(Duration.ofMillis(1));
    assertThat(hits.value()).isZero();
    assertThat(cluster.wallClock(0).toEpochMilli() % 60_000).isZero();
    cluster.sim.runCycles(2);
    assertThat(cluster.on(1).list("")).isEmpty();
    hits.add(1);
    cluster.sim.runCycles(1);
    assertThat(heard).containsExactly(3L, 0L, 1L);
  }

  @Test
  void anObjectPastItsEndRefusesWritesAndFreesItsPlace() {
    Cluster cluster = Cluster.settled(1, 2, (node, state) -> state.maxObjects(1));
    SharedCounter brief =
        cluster.on(0).counter("x", Expiry.at(cluster.wallClock(0).plusSeconds(2)));
    brief.add(1);
    cluster.sim.runCycles(2);
    assertThatThrownBy(() -> brief.add(1)).hasMessageContaining("it expired at");
    cluster.sim.runCycles(6);
    assertThat(cluster.counter(1).add(1)).isEqualTo(1);
  }

  @Test
  void clocksWithinTheSkewCauseNoRepairAsObjectsExpire() {
    Cluster cluster = Cluster.settled(1, 4);
    cluster.sim.node(1).shiftClock(Duration.ofSeconds(2));
    cluster.sim.node(2).shiftClock(Duration.ofSeconds(-2));
    Instant now = cluster.wallClock(0);
    for (int i = 0; i < 200; i++) {
      cluster.on(0).counter("c" + i, Expiry.at(now.plusMillis(10_000 + 100 * i))).add(1);
    }
    cluster.sim.runCycles(3);
    long idle = cluster.bytesDuring(() -> cluster.sim.runCycles(4)) * 10;
    assertThat(cluster.bytesDuring(() -> cluster.sim.runCycles(40))).isLessThan(3 * idle);
    assertThat(cluster.count("state.clock-skew")).isZero();
  }

  @Test
  void aClockFarAheadIsWarnedOfAndCostsTheOthersNothing() {
    Cluster cluster = Cluster.settled(1, 3);
    Expiry later = Expiry.at(cluster.wallClock(0).plusSeconds(600));
    cluster.on(1).counter("x", later).add(1);
    cluster.on(0).counter("x", later).add(10);
    cluster.set(0).add("ann", Duration.ofMinutes(10));
    cluster.sim.runCycles(1);
    cluster.sim.node(1).shiftClock(Duration.ofDays(1));
    cluster.sim.runCycles(10);
    assertThat(cluster.read(i -> cluster.on(i).counter("x", later).value()))
        .containsExactly(11L, 0L, 11L);
    assertThat(cluster.read(i -> cluster.set(i).size())).containsOnly(1);
    assertThat(cluster.sim.node(0).health().detail()).contains("ms ahead");

    // It has forgotten its own share, and must not number its writes as before.
    cluster.sim.node(1).shiftClock(Duration.ofDays(-1));
    cluster.on(1).counter("x", later).add(100);
    cluster.await(i -> cluster.on(i).counter("x", later).value(), 111L, 5);
    cluster.sim.runCycles(62);
    assertThat(cluster.sim.node(0).health().detail()).doesNotContain("ms ahead");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aClockThatIsHoursOffFillsNoNodeWithWindowsThatHaveNotBegun(int hours) {
    Cluster cluster = Cluster.settled(1, 3, (node, state) -> state.maxObjects(10));
    Expiry second = Expiry.every(Duration.ofSeconds(1));
    cluster.sim.node(0).shiftClock(Duration.ofHours(hours));
    for (int cycle = 0; cycle < 30; cycle++) {
      assertThat(cluster.read(i -> cluster.on(i).counter("hits", second).add(1))).containsOnly(1L);
      cluster.sim.runCycles(1);
    }
    assertThat(cluster.count("state.clock-skew")).isPositive();
  }

  @Test
  void aNodeThatIsBehindWarnsThoughItOnlyReadsAndGetsTheWindowWhenItsTimeComes() {
    Cluster cluster = Cluster.settled(1, 2);
    Expiry hour = Expiry.every(Duration.ofHours(1));
    cluster.sim.node(1).shiftClock(Duration.ofHours(-2));
    cluster.on(0).counter("hits", hour).add(7);
    cluster.sim.runCycles(3);
    assertThat(cluster.sim.node(1).health().detail()).contains("ms ahead");

    cluster.sim.node(1).shiftClock(Duration.ofHours(2));
    cluster.await(i -> cluster.on(i).counter("hits", hour).value(), 7L, 3);
  }

  @Test
  void anEntryLastsItsTimeAlsoOnAJoinerUnlessItIsRenewed() {
    Cluster cluster = Cluster.settled(1, 2);
    List<SharedSet.Change<String>> heard = new ArrayList<>();
    cluster.set(1).onChange(heard::add);
    cluster.set(0).add("ann", Duration.ofSeconds(10));
    cluster.set(0).add("bob", Duration.ofSeconds(10));
    cluster.sim.runCycles(5);
    cluster.sim.addNode();
    cluster.set(1).add("bob");
    cluster.sim.run(Duration.ofMillis(4990));
    assertThat(cluster.read(i -> cluster.set(i).size())).containsOnly(2);
    cluster.sim.run(Duration.ofMillis(120));
    assertThat(cluster.read(i -> cluster.set(i).elements())).containsOnly(Set.of("bob"));
    cluster.sim.runCycles(1);
    assertThat(heard).hasSize(2).endsWith(new SharedSet.Change<>(Set.of(), Set.of("ann")));
  }

  @Test
  void aSuspendedHostBringsBackNothingThatHasExpiredOrWasRemoved() {
    Cluster cluster = Cluster.settled(1, 3);
    cluster.set(2).add("expires", Duration.ofSeconds(50));
    cluster.set(2).add("removed");
    cluster.on(2).counter("hits", MINUTE).add(1);
    cluster.sim.runCycles(1);
    cluster.sim.node(2).suspend(Duration.ofSeconds(120));
    cluster.set(0).remove("removed");
    cluster.sim.runCycles(119);
    for (int step = 0; step < 200; step++) {
      cluster.sim.run(Duration.ofMillis(100));
      assertThat(cluster.set(0).size() + cluster.on(0).counter("hits", MINUTE).value()).isZero();
    }
    assertThat(cluster.set(2).elements()).isEmpty();
  }
}
