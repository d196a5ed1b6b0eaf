package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.store.internal.entry.Span;
import io.gossipblocks.store.internal.local.Local;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Limits the pulls that run at once. No two of them overlap, so an entry that several peers have is
 * fetched once.
 */
public final class Pulls {
  private static final int MAX_RUNNING = 4;

  private final Local local;
  private final SyncChannel channel;
  private final Purging purging;
  private final List<Span> claimed = new ArrayList<>();

  public Pulls(Local local, SyncChannel channel, Purging purging) {
    this.local = local;
    this.channel = channel;
    this.purging = purging;
  }

  /** Reserves a span for pulling until it is released, or returns false. */
  boolean claim(Span span) {
    return claimed.size() < MAX_RUNNING
        && claimed.stream().noneMatch(span::overlaps)
        && claimed.add(span);
  }

  void release(Span span) {
    claimed.remove(span);
  }

  /** Pulls a claimed span, and says whether that was completed. */
  void pull(Peer source, Span span, Consumer<Boolean> then) {
    new Pull(local, channel, purging, source, then).start(span);
  }
}
