package io.gossipblocks.store.internal.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sim.Simulator;
import org.junit.jupiter.api.Test;

class PaceTest {
  private final Simulator sim = Simulator.builder().build();
  private final Pace pace = sim.addNode().install(context -> new Pace(context, 8));

  private void answer(int times, boolean wasAwaited) {
    for (int i = 0; i < times; i++) {
      pace.onAnswer(1, wasAwaited);
    }
  }

  @Test
  void copiesThatTheNetworkMakesSlowNothing() {
    answer(1000, false);
    assertThat(pace.of(64)).isEqualTo(64);
  }

  @Test
  void tenAnswersOfUseMakeUpForOneInVain() {
    pace.onOverdue(1);
    answer(64, false);
    assertThat(pace.of(64)).isEqualTo(44);
    answer(320, true);
    assertThat(pace.of(64)).isEqualTo(54);
  }

  @Test
  void aQuietMinuteBringsTheFullPaceBack() {
    pace.onOverdue(1);
    answer(1000, false);
    sim.runCycles(59);
    assertThat(pace.slack(15)).isEqualTo(15);
    sim.runCycles(1);
    assertThat(pace.slack(15)).isZero();
  }
}
