package io.gossipblocks.runtime.internal.engine;

import java.util.ArrayDeque;
import java.util.Queue;

/** What one channel has in the queues of all its peers, and each peer's share of that. */
final class Backlog {
  /** A channel holds as much in all as this many peers may. */
  private static final int FULL_PEERS = 4;

  /** The queues whose windows are open, in the order of their turns. */
  final Queue<PeerQueue> line = new ArrayDeque<>(2);

  /** The weight of the small messages. */
  long smallBytes;

  /** The bytes of large messages that have not been acknowledged yet. */
  long transferBytes;

  /** Returns how much of small messages one peer may have waiting. */
  long smallShare(EngineSettings settings) {
    long each = settings.queueLimit();
    // Under a cap the peers wait for each other, and a larger whole would go stale.
    long whole = (settings.isCapped() ? 2 : FULL_PEERS) * each;
    return share(each, whole, smallBytes, EngineSettings.MIN_QUEUE_BYTES);
  }

  /** Returns how much of unfinished transfers one peer may have. */
  long largeShare(EngineSettings settings) {
    long each = settings.transferBytes();
    return share(each, FULL_PEERS * each, transferBytes, settings.assembledBytes());
  }

  /**
   * A peer gets no more than is still free of the whole. Beyond the whole there is as much again,
   * in least shares, so that hundreds of dead peers leave room for a live one.
   */
  private static long share(long each, long whole, long used, long least) {
    return used >= 2 * whole ? 0 : Math.min(each, Math.max(least, whole - used));
  }
}
