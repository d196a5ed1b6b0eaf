package io.gossipblocks.membership;

class PromisesTest extends Promises {
  @Override
  int size() {
    return 100;
  }

  @Override
  int faulty() {
    return 3;
  }
}
