package io.gossipblocks.sampling.internal.broadcast;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sampling.internal.broadcast.Rumour.Past;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final long SECOND = 1_000_000_000;

  private final History history = new History(16, Duration.ofSeconds(10), 0);

  @Test
  void anIdIsRememberedForAHundredRetentions() {
    history.add(ids(1, 0, 0), 0, 0);

    history.collectMissed(999 * SECOND);
    assertThat(history.unseen(ids(1, 0, 0))).isEmpty();
    history.collectMissed(1000 * SECOND);
    assertThat(history.unseen(ids(1, 0, 0))).hasSize(1);
  }

  @Test
  void aFullHistoryGivesUpOnlyWhatIsThreeRetentionsOld() {
    for (int i = 0; i < 16; i++) {
      history.add(ids(i, 0, 0), 0, i * SECOND);
    }

    assertThat(history.makeRoom(ids(99, 0, 0), 30 * SECOND - 1)).isFalse();
    assertThat(history.makeRoom(ids(3, 1, 500), 30 * SECOND - 1)).isTrue();
    assertThat(history.makeRoom(ids(99, 0, 0), 60 * SECOND)).isTrue();
    assertThat(history.unseen(ids(0, 0, 0))).hasSize(1);
    assertThat(history.unseen(ids(1, 0, 0))).isEmpty();
  }

  @Test
  void gapsAreReportedOnceInTimeUnlessTheyFillOrPrecedeTheNode() {
    assertThat(history.add(ids(1, 3, 3), 2000, SECOND)).isFalse();
    assertThat(history.add(ids(1, 10, 11), 0, SECOND)).isTrue();
    history.add(ids(1, 20, 20), 0, SECOND);
    history.note(ids(1, 25, 29), SECOND);
    assertThat(history.collectMissed(SECOND)).isEmpty();
    history.add(ids(1, 12, 15), 0, 2 * SECOND);
    history.note(ids(1, 30, 30), 2 * SECOND);

    assertThat(history.collectMissed(16 * SECOND - 1)).isEmpty();
    assertThat(history.collectMissed(16 * SECOND)).containsExactly(ids(1, 16, 19), ids(1, 21, 29));
    assertThat(history.collectMissed(31 * SECOND)).containsExactly(ids(1, 30, 30));
    assertThat(history.collectMissed(99 * SECOND)).isEmpty();
  }

  @Test
  void reportedGapsGiveTheirRoomToNewOnes() {
    for (int i = 0; i < 16; i++) {
      history.add(ids(1, 2 * i, 2 * i), 0, 0);
    }
    history.collectMissed(0);
    assertThat(history.makeRoom(ids(1, 50, 50), SECOND)).isFalse();

    assertThat(history.collectMissed(15 * SECOND)).hasSize(15);

    assertThat(history.makeRoom(ids(1, 50, 50), 15 * SECOND)).isTrue();
    assertThat(history.unseen(ids(1, 0, 30))).isEmpty();
  }

  @Test
  void aBeginningThatNeverArrivedIsRecountedToOthers() {
    history.add(ids(1, 20, 29), 0, 30 * SECOND);
    history.note(new Past(ids(1, 0, 29), 25_000), 30 * SECOND);

    assertThat(history.recount(new Random(1), 31 * SECOND))
        .containsExactly(new Past(ids(1, 0, 29), 26_000));
  }

  private static Range ids(long origin, long first, long last) {
    return new Range(origin, 0, first, last);
  }
}
