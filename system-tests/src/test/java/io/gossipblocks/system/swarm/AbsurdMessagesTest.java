package io.gossipblocks.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Members are trusted, so results may be wrong while the nonsense lasts; but not afterwards. */
@Execution(ExecutionMode.CONCURRENT)
class AbsurdMessagesTest {
  @TestFactory
  Stream<DynamicTest> wellFormedNonsenseWedgesNeitherANodeNorTheCluster() {
    return Seeds.each(getClass(), "1..8", AbsurdMessagesTest::run);
  }

  static void run(long seed) {
    Dice dice = new Dice(seed);
    Absurdity absurdity = new Absurdity(dice.split());
    Swarm swarm = Swarm.tapped(seed, dice.oneOf(3, 5, 12), new Wiretap(absurdity));
    swarm.work(dice.oneOf(0, 15));
    absurdity.share = dice.oneOf(0.05, 0.3);
    swarm.work(20);
    swarm.storm.replace(dice.among(swarm.cluster.live()));
    swarm.work(20);
    absurdity.share = 0;

    swarm.requireRecovery();

    assertThat(absurdity.spoiltChannels()).hasSizeGreaterThan(7);
  }
}
