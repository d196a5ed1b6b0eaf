package io.gossipblocks.store.internal;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.store.Storage;

/** The parts that the rest of one node's store is built on. */
record Local(
    ProtocolContext context,
    Settings settings,
    HybridClock clock,
    Shelf shelf,
    Placements placements,
    Quorums quorums,
    Holdings holdings) {

  static Local of(ProtocolContext context, DhtRouter router, Settings settings, Storage storage) {
    Shelf shelf = new Shelf(context, storage);
    Placements placements = new Placements(context, router, settings.copies());
    Quorums quorums = new Quorums(context, shelf);
    Holdings holdings = new Holdings(context, router, settings, placements, quorums);
    return new Local(
        context, settings, new HybridClock(context), shelf, placements, quorums, holdings);
  }

  Index index() {
    return shelf.index();
  }
}
