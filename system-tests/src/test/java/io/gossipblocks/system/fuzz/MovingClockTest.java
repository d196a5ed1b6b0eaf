package io.gossipblocks.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** In the simulator a turn takes no time, which hides what happens when pacing ends within one. */
class MovingClockTest {
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void pacedBulkArrivesHoweverFastTheClockMovesWithinATurn() {
    for (long step = 10_000; step < 1_000_000; step += step / 4) {
      Station sender = new Station(1, null);
      Station receiver = new Station(2, null);
      sender.nanosPerReading = step;
      for (int size = 0; size < 10; size++) {
        sender.requireDelivery(receiver, Station.LARGEST - size);
      }
      assertThat(receiver.received).hasSize(10);
    }
  }
}
