package io.gossipblocks.membership;

import org.junit.jupiter.api.Tag;

@Tag("soak")
class ThousandNodesTest extends Promises {
  @Override
  int size() {
    return 1000;
  }

  @Override
  int faulty() {
    return 10;
  }
}
