package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.ProtocolContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What the context promises to protocols. */
class ContextTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final Simulator sim = Simulator.builder().build();
  private final SimNode node = sim.addNode();
  private final ProtocolContext context = node.install(given -> given);
  private final List<Object> log = new ArrayList<>();

  private Reason reasonOf(CompletableFuture<?> future) {
    return ((GossipException) sim.await(future.handle((value, failure) -> failure))).reason();
  }

  @Test
  void aPausedNodeFiresNoBurstOfMissedCycles() {
    context.every(SECOND, () -> log.add("tick"));
    node.pause(Duration.ofMinutes(5));
    sim.run(Duration.ofMinutes(5).minusNanos(1));
    assertThat(log).isEmpty();

    sim.run(Duration.ofMillis(500));
    assertThat(log).hasSize(1);
    sim.runCycles(10);
    assertThat(log).hasSizeBetween(10, 11);
  }

  @Test
  void aCallEndsAtItsDeadlineOrWhenTheNodeStops() {
    assertThat(reasonOf(context.call("wait", SECOND, promise -> {}))).isEqualTo(Reason.DEADLINE);
    assertThat(sim.elapsed()).isEqualTo(SECOND);

    CompletableFuture<?> begun = context.call("wait", SECOND, promise -> {});
    sim.run(Duration.ZERO);
    CompletableFuture<?> queued = context.call("wait", SECOND, promise -> {});
    node.pause(Duration.ofDays(1));
    sim.run(Duration.ZERO);
    node.crash();
    assertThat(List.of(begun, queued, context.call("late", SECOND, promise -> {})))
        .allMatch(future -> reasonOf(future) == Reason.CLOSED);
  }

  @Test
  void anAbandonedOperationMaySayMore() {
    GossipException more = new GossipException(Reason.FAILED, "half done");
    CompletableFuture<?> call =
        context.call("write", SECOND, promise -> promise.onAbandon(why -> more));

    assertThatThrownBy(() -> sim.await(call)).hasCause(more);
  }

  @Test
  void tooManyCallsAreRefusedUntilSomeEnd() {
    for (int i = 0; i < 65_536; i++) {
      assertThat(context.call("wait", SECOND, promise -> promise.complete(1)).isDone()).isFalse();
    }
    assertThat(reasonOf(context.call("wait", SECOND, promise -> {}))).isEqualTo(Reason.OVERLOADED);
    sim.runCycles(1);
    assertThat(sim.<Integer>await(context.call("go", SECOND, p -> p.complete(2)))).isEqualTo(2);
  }

  @Test
  void aListenerThatFallsBehindLosesTheOldestEventsAndIsReported() {
    Listeners<Integer> listeners = context.listeners("numbers");
    listeners.add(log::add);
    listeners.add(event -> log.add("closed")).close();
    for (int i = 0; i < 16_384 + 5; i++) {
      listeners.publish(i);
    }
    sim.runCycles(1);

    assertThat(log).hasSize(16_384).startsWith(5, 6).endsWith(16_388);
    assertThat(node.counters()).containsEntry("dropped.listener-events", 5L);
  }

  @Test
  void aFailedInstallLeavesNothingBehind() {
    Mailbox.on(node, "taken");
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                node.install(
                    given -> {
                      given.every(SECOND, () -> log.add("tick"));
                      given.channel("free", Codec.utf8(), (from, text) -> {});
                      return given.channel("taken", Codec.utf8(), (from, text) -> {});
                    }))
        .withMessageContaining("taken");
    Mailbox.on(node, "free");
    sim.runCycles(3);

    assertThat(log).isEmpty();
  }

  @Test
  void leaveHooksRunLastFirstAndNoneCanStallTheRest() {
    context.onClose(() -> log.add("resource"));
    context.onLeave(done -> log.add("first at " + sim.elapsed()));
    context.onLeave(done -> log.add("stuck at " + sim.elapsed()));
    context.onLeave(done -> context.after(SECOND, done));
    node.leave();
    sim.runCycles(11);

    assertThat(log).containsExactly("stuck at PT1S", "first at PT10S", "resource");
    assertThat(node.isAlive()).isFalse();
  }

  @Test
  void offloadedWorkReportsItsValueOrFailure() {
    Exception full = new Exception("disk full");
    context.offload(() -> "written", log::add, log::add);
    context.offload(
        () -> {
          throw full;
        },
        log::add,
        log::add);
    sim.runCycles(1);

    assertThat(log).containsExactly("written", full);
  }
}
