package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.local.Local;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * Limits the pulls that run at once. No two of them overlap, so an entry that several peers have is
 * fetched once.
 */
public final class Pulls {
  private static final int FEWEST_RUNNING = 4;
  private static final int MOST_RUNNING = 64;

  /** The more arcs a node holds, the smaller each is, and the more it takes on at once. */
  private static final int ARCS_PER_PULL = 8;

  private static final int MAX_WAITING = 4096;

  private record Waiting(Span span, Runnable start) {}

  private final Local local;
  private final SyncChannel channel;
  private final Purging purging;
  private final List<Span> claimed = new ArrayList<>();
  private final List<Waiting> waiting = new ArrayList<>();

  public Pulls(Local local, SyncChannel channel, Purging purging) {
    this.local = local;
    this.channel = channel;
    this.purging = purging;
  }

  public boolean hasRoom() {
    int share = local.heldRanges().arcs().size() / ARCS_PER_PULL;
    return claimed.size()
        < Math.max(FEWEST_RUNNING, channel.pace().of(Math.min(share, MOST_RUNNING)));
  }

  /**
   * Reserves a span for pulling until it is released, or returns false. Those that wait go first,
   * or a leaver's offer could wait out its grace behind one takeover after another.
   */
  public boolean claim(Span span) {
    return waiting.stream().noneMatch(each -> each.span().overlaps(span)) && reserve(span);
  }

  private boolean reserve(Span span) {
    return hasRoom() && claimed.stream().noneMatch(span::overlaps) && claimed.add(span);
  }

  /** Reserves a span as soon as it can and then runs {@code start}, unless too many wait. */
  boolean claimInTurn(Span span, Runnable start) {
    if (reserve(span)) {
      start.run();
      return true;
    }
    return waiting.size() < MAX_WAITING && waiting.add(new Waiting(span, start));
  }

  public void release(Span span) {
    claimed.remove(span);
    for (Iterator<Waiting> line = waiting.iterator(); hasRoom() && line.hasNext(); ) {
      Waiting next = line.next();
      if (reserve(next.span())) {
        line.remove();
        local.context().submit(next.start());
      }
    }
  }

  /** Pulls a claimed span, and says whether that was completed. */
  public void pull(Peer source, Span span, Consumer<Boolean> then) {
    new Pull(local, channel, purging, source, Selection.all(local), span, then).start();
  }
}
