package io.gossipblocks.aggregation.internal.epoch;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Tally;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeltaLogTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 17, 18, 19})
  void aRememberedDeltaMovesTheSameMassHoweverTheLayoutHasChanged(int bequestAt) {
    Contributor self = Samples.node(100, 1, null);
    Tally tally = Samples.asking(self, Samples.OF_EVERY_KIND);
    DeltaLog log = new DeltaLog(1 << 20);
    List<Delta> given = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      Tally theirs = Samples.asking(Samples.node(i * 37 % 41, i + 2, null), Samples.OF_EVERY_KIND);
      if (i == bequestAt) {
        log.mark(-1);
      }
      tally = tally.adopt(theirs.layout(), self);
      given.add(tally.towards(theirs, 0.5));
      log.add(i, given.get(i));
    }
    for (int i = 0; i < 40; i++) {
      assertThat(log.find(i).amountsIn(tally.layout()))
          .isEqualTo(given.get(i).amountsIn(tally.layout()));
    }
    assertThat(log.find(-1)).isNotNull();
    assertThat(log.find(40)).isNull();
  }
}
