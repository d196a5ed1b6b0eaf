package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.store.internal.copies.Index;
import io.gossipblocks.store.internal.copies.LocalStore;
import io.gossipblocks.store.internal.entry.HybridClock;

/** The parts that the rest of one node's store is built on. */
public record Local(
    ProtocolContext context,
    StoreSettings settings,
    HybridClock clock,
    LocalStore copies,
    Placements placements,
    Quorums quorums,
    HeldRanges heldRanges,
    Lineage lineage) {

  public static Local of(ProtocolContext context, DhtRouter router, StoreSettings settings) {
    LocalStore copies = new LocalStore(context, settings.storage);
    Placements placements = new Placements(context, router, settings.copies);
    Quorums quorums = new Quorums(context, copies, settings.writers());
    HeldRanges heldRanges = new HeldRanges(context, router, placements, quorums);
    return new Local(
        context,
        settings,
        new HybridClock(context),
        copies,
        placements,
        quorums,
        heldRanges,
        new Lineage(context, settings, copies, heldRanges));
  }

  public Index index() {
    return copies.index();
  }
}
