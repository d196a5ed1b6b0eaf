package io.gossipblocks.system.swarm;

import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class SwarmTest {
  @TestFactory
  Stream<DynamicTest> everyBlockIsSafeUnderFaultsAndConvergesAfterThem() {
    return Seeds.each(getClass(), "3..38", Swarm::run);
  }
}
