package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Counter;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.copies.LocalStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.local.Local;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Goes round the entries, some each cycle, to free expired values and purge old tombstones. */
public final class Sweeper {
  private static final int ENTRIES_PER_CYCLE = 4096;

  private final Local local;
  private final Purging purging;
  private final Counter expired;
  private final Counter purged;
  private long cursor = Long.MIN_VALUE;

  public Sweeper(Local local, Purging purging) {
    this.local = local;
    this.purging = purging;
    this.expired = local.context().counter("store.keys-expired");
    this.purged = local.context().counter("store.tombstones-purged");
  }

  public void onCycle() {
    if (!purging.isOn() && !local.index().hasExpiring()) {
      return;
    }
    List<Head> heads = local.index().list(new Span(cursor, Long.MAX_VALUE), ENTRIES_PER_CYCLE);
    boolean more = heads.size() == ENTRIES_PER_CYCLE;
    cursor = more ? heads.get(heads.size() - 1).position() : Long.MIN_VALUE;
    long now = local.clock().millis();
    for (Head head : heads) {
      if (purging.isPurged(head.version(), head.diesAt())) {
        replace(head, null, purged);
      } else if (head.hasValue() && head.diesAt() <= now) {
        replace(head, head.tombstone(), expired);
      }
    }
  }

  private void replace(Head head, @Nullable Entry entry, Counter counter) {
    local
        .copies()
        .replace(head, entry, outcome -> counter.add(outcome == LocalStore.Outcome.DONE ? 1 : 0));
  }
}
