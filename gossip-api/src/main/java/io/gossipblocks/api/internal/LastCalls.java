package io.gossipblocks.api.internal;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import java.time.Duration;
import java.util.Arrays;

/**
 * The ids of each caller's last questions, however long ago they came. A copy of one may wait in
 * the caller's queue through a suspension or an outage, and then still gives the age that it had.
 */
final class LastCalls {
  private static final int MAX_CALLERS = 256;
  private static final int MAX_IDS = 256;

  /** The cache only displaces, so its time can stand still. */
  private final BoundedCache<Peer, Ids> byCaller =
      new BoundedCache<>(MAX_CALLERS, Duration.ofNanos(1));

  private static final class Ids {
    long[] ring = {};
    int oldest;
  }

  void add(Peer from, long id) {
    Ids known = byCaller.get(from, 0);
    Ids ids = known != null ? known : new Ids();
    if (ids.ring.length < MAX_IDS) {
      ids.ring = Arrays.copyOf(ids.ring, ids.ring.length + 1);
      ids.ring[ids.ring.length - 1] = id;
    } else {
      ids.ring[ids.oldest] = id;
      ids.oldest = (ids.oldest + 1) % MAX_IDS;
    }
    byCaller.put(from, ids, 0);
  }

  boolean contains(Peer from, long id) {
    Ids ids = byCaller.get(from, 0);
    for (int i = 0; ids != null && i < ids.ring.length; i++) {
      if (ids.ring[i] == id) {
        return true;
      }
    }
    return false;
  }
}
