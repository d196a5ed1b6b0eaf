package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.PushPull.Mode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class SimulatorTest {
  private final Simulator sim = Simulator.builder().build();

  private static List<Object> history(long seed, boolean wireMode) {
    Simulator sim = Simulator.builder().seed(seed).wireMode(wireMode).build();
    sim.network().loss(0.2).duplication(0.1);
    List<SimNode> nodes = sim.addNodes(200);
    Deployment<Highest> highest =
        sim.deploy(node -> Highest.on(node, nodes, Mode.PUSH_PULL, node.index()));
    sim.churn(0.01);
    sim.node(3).pause(Duration.ofSeconds(4));
    sim.runCycles(15);
    return List.of(sim.network().traffic(), highest.live().stream().map(h -> h.learntAt).toList());
  }

  @Test
  void aSeedFixesTheRunInEitherMode() {
    assertThat(history(7, true))
        .isEqualTo(history(7, true))
        .isEqualTo(history(7, false))
        .isNotEqualTo(history(8, true));
  }

  @Property(tries = 50)
  void eventsFireInOrderOfTimeAndThenOfScheduling(
      @ForAll List<@LongRange(max = 20_000) Long> millis) {
    Simulator fresh = Simulator.builder().build();
    List<Integer> fired = new ArrayList<>();
    for (int i = 0; i < millis.size(); i++) {
      int index = i;
      Duration delay = Duration.ofMillis(millis.get(i));
      fresh.schedule(
          delay,
          () -> {
            assertThat(fresh.elapsed()).isEqualTo(delay);
            fired.add(index);
          });
    }
    fresh.runCycles(3);
    fresh.runCycles(17);

    assertThat(fired)
        .isEqualTo(
            IntStream.range(0, millis.size())
                .boxed()
                .sorted(Comparator.comparing(millis::get))
                .toList());
  }

  @Test
  void stateFlowsTheWayThatTheModeSays() {
    assertThat(oneExchange(Mode.PUSH, 2, 1)).containsExactly(2L, 2L);
    assertThat(oneExchange(Mode.PUSH, 1, 2)).containsExactly(1L, 2L);
    assertThat(oneExchange(Mode.PULL, 2, 1)).containsExactly(2L, 1L);
    assertThat(oneExchange(Mode.PULL, 1, 2)).containsExactly(2L, 2L);
    assertThat(oneExchange(Mode.PUSH_PULL, 2, 1)).containsExactly(2L, 2L);
    assertThat(oneExchange(Mode.PUSH_PULL, 1, 2)).containsExactly(2L, 2L);
  }

  private List<Long> oneExchange(Mode mode, long initiators, long partners) {
    SimNode partner = sim.addNode();
    Highest passive = Highest.on(partner, List.of(), mode, partners);
    Highest active = Highest.on(sim.addNode(), List.of(partner), mode, initiators);
    sim.runCycles(2);
    return List.of(active.value, passive.value);
  }

  @Test
  void lossDuplicationAndDelayAreWhatWasAskedFor() {
    sim.network().loss(0.3).duplication(0.2).delay(Duration.ofMillis(100));
    // Several senders, since so much from one would be bulk, which is paced.
    List<Mailbox> senders = sim.addNodes(10).stream().map(Mailbox::on).toList();
    Mailbox b = Mailbox.on(sim.addNode());
    for (int i = 0; i < 5000; i++) {
      senders.get(i % 10).send(b);
      sim.run(Duration.ZERO);
    }
    sim.runCycles(1);

    assertThat(b.received.size() / 5000.0).isCloseTo(0.7 * 1.2, within(0.03));
    assertThat(b.times.get(0)).isBetween(20_000_000L, 21_000_000L);
    assertThat(b.times.get(b.times.size() - 1)).isBetween(99_000_000L, 100_000_000L);
  }

  @Test
  void aMatrixGivesEachPairHalfItsRoundTrip() {
    sim.network().roundTrips(new double[][] {{2, 80}, {60, 0}});
    List<Mailbox> nodes = sim.addNodes(3).stream().map(Mailbox::on).toList();
    nodes.get(0).send(nodes.get(1));
    nodes.get(0).send(nodes.get(2));
    nodes.get(1).send(nodes.get(0));
    sim.runCycles(1);

    assertThat(nodes)
        .flatMap(node -> node.times)
        .containsExactly(30_000_000L, 40_000_000L, 1_000_000L);
  }

  @Test
  void aCutIsOneWayAndHeals() {
    Mailbox a = Mailbox.on(sim.addNode());
    Mailbox b = Mailbox.on(sim.addNode());
    sim.network().cut((from, to) -> from.index() == 0);
    a.send(b, (byte) 1);
    b.send(a, (byte) 2);
    sim.runCycles(1);
    sim.network().heal();
    a.send(b, (byte) 3);
    sim.runCycles(1);

    assertThat(a.received).containsExactly(new byte[] {2});
    assertThat(b.received).containsExactly(new byte[] {3});
  }

  @Test
  void crashAndChurnTakeExactlyTheirShare() {
    sim.addNodes(1000);
    List<SimNode> dead = sim.crash(0.5);
    Deployment<Integer> indexes = sim.deploy(SimNode::index);
    sim.churn(0.01);
    sim.runCycles(20);
    sim.churn(0);
    sim.runCycles(20);

    assertThat(dead)
        .hasSize(500)
        .noneMatch(node -> sim.isAlive(node.self()))
        .allMatch(node -> sim.indexOf(node.self()) == node.index());
    assertThat(indexes.live()).hasSize(500).isSorted().endsWith(1099);
  }

  @Test
  void aRestartKeepsTheIdAndInstallsAfresh() {
    Deployment<Mailbox> mail = sim.deploy(Mailbox::on);
    SimNode first = sim.addNode();
    SimNode second = first.restartElsewhere();

    assertThat(second.self().supersedes(first.self())).isTrue();
    assertThat(second.self().address()).isNotEqualTo(first.self().address());
    assertThat(mail.on(0)).isSameAs(mail.on(second)).isNotSameAs(mail.on(first));
    assertThatIllegalStateException().isThrownBy(first::restart).withMessageContaining("running");
  }

  @Test
  void onlyAReplyReachesANodeThatCannotBeDialled() {
    Mailbox hidden = Mailbox.on(sim.newNode().undialable().start());
    Mailbox open = Mailbox.on(sim.addNode());
    SimNode partner = sim.addNode();
    Highest.on(partner, List.of(), Mode.PULL, 150);
    Highest puller = Highest.on(sim.node(0), List.of(partner), Mode.PULL, 0);
    open.send(hidden);
    sim.runCycles(2);

    assertThat(hidden.received).isEmpty();
    assertThat(puller.value).isEqualTo(150);
  }

  @Test
  void aProtocolsExceptionFailsTheRunAndNamesTheSeed() {
    AssertionError bug = new AssertionError("bug");
    sim.addNode()
        .install(
            context ->
                context.after(
                    Duration.ZERO,
                    () -> {
                      throw bug;
                    }));

    assertThatIllegalStateException()
        .isThrownBy(() -> sim.runCycles(1))
        .withMessageContainingAll("node 0", "seed 1")
        .withCause(bug);
  }
}
