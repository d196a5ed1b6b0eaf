package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.store.Storage;
import io.gossipblocks.store.internal.entry.HybridClock;
import io.gossipblocks.store.internal.shelf.Index;
import io.gossipblocks.store.internal.shelf.Shelf;

/** The parts that the rest of one node's store is built on. */
public record Local(
    ProtocolContext context,
    Settings settings,
    HybridClock clock,
    Shelf shelf,
    Placements placements,
    Quorums quorums,
    Holdings holdings) {

  public static Local of(
      ProtocolContext context, DhtRouter router, Settings settings, Storage storage) {
    Shelf shelf = new Shelf(context, storage);
    Placements placements = new Placements(context, router, settings.copies());
    Quorums quorums = new Quorums(context, shelf);
    Holdings holdings = new Holdings(context, router, settings, placements, quorums);
    return new Local(
        context, settings, new HybridClock(context), shelf, placements, quorums, holdings);
  }

  public Index index() {
    return shelf.index();
  }
}
