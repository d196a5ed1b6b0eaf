package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Health;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
}
