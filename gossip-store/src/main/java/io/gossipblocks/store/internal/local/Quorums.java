package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.store.internal.copies.LocalStore;
import java.util.List;

/**
 * Fits quorums to a small cluster. A node cannot tell a crash from being cut off, so it counts on
 * the most nodes that it has seen, less those that have said farewell, also after a restart.
 */
public final class Quorums {
  private static final int DEPARTED_CYCLES = 100;

  private final ProtocolContext context;
  private final LocalStore copies;
  private final BoundedCache<Peer, Boolean> departed;

  Quorums(ProtocolContext context, LocalStore copies) {
    this.context = context;
    this.copies = copies;
    this.departed =
        new BoundedCache<>(
            2 * DhtRouter.MAX_NODES, context.timing().cycle().multipliedBy(DEPARTED_CYCLES));
  }

  /** Returns how many answers make a quorum among this many holders. It may be more than they. */
  public int needed(int quorum, int holders) {
    return Math.min(quorum, Math.max(holders, copies.notes().nodesSeen));
  }

  /** Counts the holders of a span. The ring may name a departed one for a while. */
  void saw(List<Peer> holders) {
    if (holders.size() > copies.notes().nodesSeen) {
      long now = context.nanoTime();
      int present = (int) holders.stream().filter(node -> !departed.contains(node, now)).count();
      setSeen(Math.max(present, copies.notes().nodesSeen));
    }
  }

  public void farewell(Peer fellow) {
    if (departed.put(fellow, true, context.nanoTime())) {
      setSeen(Math.max(1, copies.notes().nodesSeen - 1));
    }
  }

  private void setSeen(int nodes) {
    if (nodes != copies.notes().nodesSeen) {
      copies.notes().nodesSeen = nodes;
      copies.saveNotes();
    }
  }
}
