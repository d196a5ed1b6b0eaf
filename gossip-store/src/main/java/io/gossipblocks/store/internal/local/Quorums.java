package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.store.internal.shelf.Shelf;
import java.util.List;

/**
 * Fits quorums to a small cluster. A node cannot tell a crash from being cut off, so it counts on
 * the most nodes that it has seen, less those that have said farewell, also after a restart.
 */
public final class Quorums {
  private static final int DEPARTED_CYCLES = 100;

  private final ProtocolContext context;
  private final Shelf shelf;
  private final BoundedCache<Peer, Boolean> departed;

  Quorums(ProtocolContext context, Shelf shelf) {
    this.context = context;
    this.shelf = shelf;
    this.departed =
        new BoundedCache<>(
            2 * DhtRouter.MAX_NODES, context.timing().cycle().multipliedBy(DEPARTED_CYCLES));
  }

  /** Returns how many answers make a quorum among this many holders. It may be more than they. */
  public int needed(int quorum, int holders) {
    return Math.min(quorum, Math.max(holders, shelf.notes().nodesSeen));
  }

  /** Counts the holders of a span. The ring may name a departed one for a while. */
  void saw(List<Peer> holders) {
    if (holders.size() > shelf.notes().nodesSeen) {
      long now = context.nanoTime();
      int present = (int) holders.stream().filter(node -> !departed.contains(node, now)).count();
      setSeen(Math.max(present, shelf.notes().nodesSeen));
    }
  }

  public void farewell(Peer fellow) {
    if (departed.put(fellow, true, context.nanoTime())) {
      setSeen(Math.max(1, shelf.notes().nodesSeen - 1));
    }
  }

  private void setSeen(int nodes) {
    if (nodes != shelf.notes().nodesSeen) {
      shelf.notes().nodesSeen = nodes;
      shelf.saveNotes();
    }
  }
}
