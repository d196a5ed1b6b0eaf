package io.gossipblocks.store.internal.local;

import io.gossipblocks.api.BoundedCache;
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
  private static final int MAX_DEPARTED = 1024;

  private final ProtocolContext context;
  private final LocalStore copies;
  private final int writers;
  private final BoundedCache<Peer, Boolean> departed;

  Quorums(ProtocolContext context, LocalStore copies, int writers) {
    this.writers = writers;
    this.context = context;
    this.copies = copies;
    this.departed =
        new BoundedCache<>(MAX_DEPARTED, context.timing().cycle().multipliedBy(DEPARTED_CYCLES));
  }

  /** Returns how many answers make a quorum among this many holders. It may be more than they. */
  public int needed(int quorum, int holders) {
    return Math.min(quorum, Math.max(holders, copies.notes().nodesSeen));
  }

  /** Returns whether this node, if it finds itself alone, must take it that it is cut off. */
  public boolean isCutOffAlone() {
    return needed(writers, 1) > 1;
  }

  /** Counts the holders of a span. The ring may name a departed one for a while. */
  void saw(List<Peer> holders) {
    if (holders.size() > copies.notes().nodesSeen) {
      long now = context.nanoTime();
      int present = (int) holders.stream().filter(node -> !departed.contains(node, now)).count();
      setSeen(Math.max(present, copies.notes().nodesSeen));
    }
  }

  /** Only a fellow has been counted; another leaver must not be when it becomes one. */
  public void farewell(Peer leaver, boolean isFellow) {
    if (departed.put(leaver, true, context.nanoTime()) && isFellow) {
      setSeen(Math.max(1, copies.notes().nodesSeen - 1));
    }
  }

  /** Counts a node again whose store has left and been installed anew. */
  public void returned(Peer node, List<Placement> arcs) {
    if (departed.remove(node) != null) {
      arcs.forEach(arc -> saw(arc.nodes()));
    }
  }

  private void setSeen(int nodes) {
    if (nodes != copies.notes().nodesSeen) {
      copies.notes().nodesSeen = nodes;
      copies.saveNotes();
    }
  }
}
