package io.gossipblocks.system.swarm;

import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SwarmTest {
  @TestFactory
  Stream<DynamicTest> everyBlockIsSafeUnderFaultsAndConvergesAfterThem() {
    return Seeds.each(getClass(), "1..24", Swarm::run);
  }
}
