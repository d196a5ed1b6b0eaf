package io.gossipblocks.system.swarm;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.store.ReplicatedStore;

/** The settings of a store, as a seed draws them and an operator changes them. */
record StoreSetup(int copies, int writeQuorum, int readQuorum) {
  static StoreSetup draw(Dice dice) {
    int copies = dice.oneOf(3, 3, dice.between(1, 5));
    int writeQuorum = dice.chance(0.8) ? copies / 2 + 1 : dice.between(1, copies);
    return new StoreSetup(copies, writeQuorum, Math.max(copies / 2 + 1, copies + 1 - writeQuorum));
  }

  ReplicatedStore over(DhtRouter router) {
    return ReplicatedStore.over(router)
        .copies(copies)
        .writeQuorum(writeQuorum)
        .readQuorum(readQuorum);
  }

  boolean hasMajorities() {
    return copies % 2 == 1 && writeQuorum == copies / 2 + 1;
  }
}
