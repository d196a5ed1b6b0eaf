package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.ProtocolContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class InterruptionsTest {
  private final Simulator sim = Simulator.builder().build();
  private final SimNode node = sim.addNode();
  private final ProtocolContext context = node.install(given -> given);
  private final List<Long> seconds = new ArrayList<>();

  private static Duration seconds(long count) {
    return Duration.ofSeconds(count);
  }

  private void note() {
    seconds.add(sim.elapsed().toSeconds());
  }

  @Test
  void aSuspendedNodesTimersAndMonotonicClockStandStillWhileItsWallClockGoesOn() {
    long wallClock = context.wallClockMillis();
    context.after(seconds(5), this::note);
    context.after(seconds(500), this::note);
    sim.run(seconds(2));
    node.suspend(seconds(60));
    sim.run(seconds(30));
    node.suspend(seconds(70));
    context.after(seconds(1), this::note);
    assertThat(context.nanoTime()).isEqualTo(seconds(2).toNanos());
    sim.run(seconds(968));
    assertThat(seconds).containsExactly(103L, 105L, 600L);
    assertThat(context.nanoTime()).isEqualTo(seconds(900).toNanos());
    assertThat(context.wallClockMillis() - wallClock).isEqualTo(1_000_000);
  }

  @Test
  void aPeriodicTimerKeepsItsPaceAfterASuspension() {
    context.every(seconds(1), this::note);
    node.suspend(Duration.ofMillis(100_700));
    sim.run(Duration.ofMillis(110_700));
    assertThat(seconds).hasSize(10);
  }

  @Test
  void datagramsToASuspendedNodeAreLost() {
    context.channel("c", Codec.utf8(), (from, text) -> note());
    Channel<String> other = sim.addNode().install(c -> c.channel("c", Codec.utf8(), (f, t) -> {}));
    node.suspend(seconds(5));
    other.send(node.self(), "lost");
    sim.run(seconds(7));
    other.send(node.self(), "heard");
    sim.run(seconds(1));
    assertThat(seconds).containsExactly(7L);
  }

  @Test
  void offloadedJobsCanBeStalledOrSlowedForATime() {
    Runnable job = () -> context.offload(() -> 1, value -> note(), failure -> {});
    job.run();
    node.stallOffloads(seconds(10));
    sim.run(seconds(20));
    node.slowOffloads(seconds(3), seconds(5));
    job.run();
    sim.run(seconds(10));
    job.run();
    sim.run(seconds(1));
    assertThat(seconds).containsExactly(10L, 23L, 30L);
  }
}
