package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DerivedHandle;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Health;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LifetimeTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final Simulator sim = Simulator.builder().build();
  private final SimNode node = sim.addNode();
  private final List<String> log = new ArrayList<>();

  @Test
  void aProtocolHoldsTheNodeAtJoiningUntilItLetsGo() {
    Subscription hold = node.install(context -> context.holdJoining("fetching keys"));
    assertThat(node.health().status()).isEqualTo(Health.Status.JOINING);
    assertThat(node.health().detail()).endsWith("; fetching keys");
    hold.close();
    assertThat(node.health().status()).isEqualTo(Health.Status.ALONE);
    assertThat(node.health().detail()).doesNotContain("fetching");
  }

  @Test
  void troubleShowsInTheDetailAndLeavesTheStatus() {
    Subscription trouble = node.install(context -> context.reportTrouble("the disk is stalled"));
    assertThat(node.health().status()).isEqualTo(Health.Status.ALONE);
    assertThat(node.health().detail()).endsWith("; the disk is stalled");
    trouble.close();
    assertThat(node.health().detail()).doesNotContain("disk");
  }

  @Test
  void hooksLearnWhatIsLeftOfTheGraceAndWhenItEndsBeforeThem() {
    ProtocolContext context = node.install(given -> given);
    for (String name : List.of("late", "stuck", "quick")) {
      context.onLeaving(
          leave -> {
            log.add(name + " has " + leave.remaining().toSeconds());
            leave.onTimeUp(() -> log.add(name + " is cut at " + sim.elapsed().toSeconds()));
            if (name.equals("quick")) {
              context.after(SECOND, leave::done);
            }
          });
    }
    node.leave();
    sim.runCycles(11);
    assertThat(log)
        .containsExactly(
            "quick has 10", "stuck has 9", "stuck is cut at 10", "late has 0", "late is cut at 10");
  }

  private record View(Object derivedFrom) implements DerivedHandle {}

  /** Installs a protocol whose goodbye takes a second, and whose handle is its context. */
  private ProtocolContext install(String name, Object... bases) {
    return node.install(
        context -> {
          List.of(bases).forEach(context::dependsOn);
          context.channel(name, Codec.utf8(), (from, text) -> log.add(name + " hears " + text));
          context.onLeaving(
              leave -> {
                String how = leave.isUninstall() ? " is uninstalled at " : " leaves at ";
                log.add(name + how + sim.elapsed().toSeconds());
                context.after(SECOND, leave::done);
              });
          return context;
        });
  }

  private static void assertClosed(CompletableFuture<?> future) {
    assertThatThrownBy(() -> future.getNow(null))
        .cause()
        .isInstanceOfSatisfying(
            GossipException.class,
            e -> assertThat(e.reason()).isEqualTo(GossipException.Reason.CLOSED));
  }

  /** Makes one of everything, and returns the futures that are pending. */
  private List<CompletableFuture<?>> occupy(ProtocolContext context) {
    context.every(SECOND.multipliedBy(3), () -> log.add("tick"));
    context.after(SECOND, () -> log.add("timer"));
    context.submit(() -> context.after(SECOND, () -> log.add("task")));
    context.holdJoining("catching up");
    context.onClose(() -> log.add("closed"));
    return List.of(context.promise("ready").future(), context.call("get", SECOND, never -> {}));
  }

  @Test
  void nothingStaysOfAProtocolThatFailsToStart() {
    List<CompletableFuture<?>> futures = new ArrayList<>();
    Protocol<Object> failing =
        context -> {
          futures.addAll(occupy(context));
          context.channel("mail", Codec.utf8(), (from, text) -> {});
          context.onLeave(done -> log.add("goodbye"));
          throw new IllegalArgumentException("a wrong setting");
        };
    assertThatThrownBy(() -> node.install(failing)).hasMessage("a wrong setting");
    Mailbox.on(node);
    sim.runCycles(10);
    assertThat(log).containsExactly("closed");
    assertThat(node.health().isHealthy()).isTrue();
    futures.forEach(LifetimeTest::assertClosed);
    node.leave();
    sim.runCycles(1);
    assertThat(log).containsExactly("closed");
  }

  @Test
  void nothingStaysOfAnUninstalledProtocol() {
    ProtocolContext context = node.install(given -> given);
    Channel<String> channel = context.channel("c", Codec.utf8(), (from, text) -> log.add(text));
    List<CompletableFuture<?>> futures = occupy(context);
    sim.await(node.uninstall(context));
    assertThat(log).containsExactly("closed");
    assertThat(channel.send(node.self(), "late")).isFalse();
    sim.runCycles(10);
    assertThat(log).containsExactly("closed");
    assertThat(node.health().isHealthy()).isTrue();
    futures.forEach(LifetimeTest::assertClosed);
    assertClosed(context.call("late", SECOND, promise -> promise.complete(1)));
    assertThat(node.uninstall(context)).isCompleted();
  }

  @Test
  void thoseBuiltOnAProtocolGoFirstAndTheRestStay() {
    ProtocolContext sampler = install("sampler");
    ProtocolContext router = install("router", sampler);
    install("store", new View(new View(router)));
    install("broadcast", sampler, "a sampler that is no protocol");
    sim.await(node.uninstall(new View(router)));
    assertThat(log).containsExactly("store is uninstalled at 0", "router is uninstalled at 1");
    assertThatThrownBy(() -> install("store", router)).hasMessageContaining("is uninstalled");
    node.leave();
    sim.runCycles(3);
    assertThat(log).hasSize(4).endsWith("broadcast leaves at 2", "sampler leaves at 3");
  }

  @Test
  void theGraceBoundsAWholeChain() {
    ProtocolContext base = install("a");
    install("c", install("b", base));
    sim.await(node.uninstall(base, Duration.ofMillis(500)));
    assertThat(sim.elapsed()).isEqualTo(Duration.ofMillis(500));
    assertThat(log).map(line -> line.charAt(0)).containsExactly('c', 'b', 'a');
  }

  @Test
  void aLeavingNodeLetsAnUninstallFinishFirst() {
    ProtocolContext store = install("store", install("router"));
    CompletableFuture<Void> uninstalled = node.uninstall(store);
    node.leave();
    sim.runCycles(3);
    assertThat(log).containsExactly("store is uninstalled at 0", "router leaves at 1");
    assertThat(uninstalled).isCompleted();
    assertClosed(node.uninstall(store));
  }

  @Test
  void resourcesAreClosedAfterTheJobsThatUseThemAndBeforeTheFutureEnds() {
    ProtocolContext router = install("router");
    ProtocolContext store = install("store", router);
    store.onClose(() -> log.add("closed"));
    node.slowOffloads(SECOND.multipliedBy(5), SECOND);
    store.offload(() -> log.add("written"), value -> log.add("too late"), failure -> {});
    sim.await(node.uninstall(router));
    assertThat(log).hasSize(4).endsWith("written", "closed");
  }

  @Test
  void aNameCanBeInstalledAgainWithAHigherNumberAndItsCountsGoOn() {
    Channel<String> other = sim.addNode().install(c -> c.channel("c", Codec.utf8(), (f, t) -> {}));
    for (int round = 0; round < 3; round++) {
      ProtocolContext context = install("c");
      assertThat(context.installation()).isEqualTo(round);
      other.send(node.self(), "round " + round);
      sim.runCycles(1);
      assertThat(log).endsWith("c hears round " + round);
      sim.await(node.uninstall(context));
    }
    assertThat(node.counters()).containsEntry("channel.c.received", 3L);
  }

  @Test
  void aStrangeHandleAndACircleOfDependenciesAreRefused() {
    assertThatThrownBy(() -> node.uninstall("text"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("java.lang.String");
    ProtocolContext base = install("a");
    ProtocolContext top = install("b", base);
    assertThatThrownBy(() -> base.dependsOn(top)).hasMessageContaining("each other");
  }
}
