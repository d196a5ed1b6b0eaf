package io.gossipblocks.store.internal.operation;

import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.copies.LocalStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.history.Orphans;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.Placement;
import io.gossipblocks.store.internal.operation.Message.Found;
import io.gossipblocks.store.internal.operation.Message.Get;
import io.gossipblocks.store.internal.operation.Message.Put;
import io.gossipblocks.store.internal.operation.Message.Refusal;
import io.gossipblocks.store.internal.operation.Message.Refused;
import io.gossipblocks.store.internal.operation.Message.Stored;
import io.gossipblocks.store.internal.sync.Purging;
import io.gossipblocks.store.internal.sync.SetAside;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Serves reads and writes of the keys that this node holds. */
public final class Replica {
  private final Local local;
  private final Purging purging;
  private final Orphans orphans;
  private final SetAside setAside;

  public Replica(Local local, Purging purging, Orphans orphans, SetAside setAside) {
    this.orphans = orphans;
    this.setAside = setAside;
    this.local = local;
    this.purging = purging;
  }

  /** Answers a {@link Put} or a {@link Get}, whose key has this position, now or later. */
  void serve(Message request, long position, Consumer<Message> reply) {
    if (!purging.mayServe()) {
      reply.accept(new Refused(request.id(), Refusal.BUSY));
    } else if (!local.heldRanges().serves(position) || local.lineage().isDisplacedAt(position)) {
      reply.accept(new Refused(request.id(), Refusal.NOT_A_HOLDER));
    } else if (request instanceof Put put) {
      store(put, position, reply);
    } else if (request instanceof Get get) {
      read(get, position, reply);
    }
  }

  private void store(Put put, long position, Consumer<Message> reply) {
    Entry entry = put.entry().receivedAt(local.clock().millis());
    if (!local.clock().observe(entry.version().stamp())) {
      reply.accept(new Refused(put.id(), Refusal.BUSY));
      return;
    }
    local
        .copies()
        .merge(
            entry,
            position,
            outcome ->
                reply.accept(
                    // A leaver may have handed the span over without this write.
                    outcome == LocalStore.Outcome.DONE && !local.heldRanges().isLeaving()
                        ? new Stored(put.id(), isCaughtUp(position), laterStamp(entry, position))
                        : refusal(put, outcome)));
  }

  private long laterStamp(Entry entry, long position) {
    Head head = local.index().get(entry.key(), position);
    return head != null && head.version().isAfter(entry.version()) ? head.version().stamp() : 0;
  }

  private void read(Get get, long position, Consumer<Message> reply) {
    boolean wasCaughtUp = isCaughtUp(position);
    local
        .copies()
        .read(
            get.key(),
            position,
            (outcome, found) -> {
              if (outcome != LocalStore.Outcome.DONE || !purging.mayServe()) {
                reply.accept(refusal(get, outcome));
                return;
              }
              Entry entry = found.isEmpty() ? null : found.get(0).sentAt(local.clock().millis());
              boolean caughtUp = wasCaughtUp && isCaughtUp(position);
              Orphans.Gap gap = caughtUp ? gap(get.key(), position, entry) : Orphans.Gap.NONE;
              boolean vouchesAbsent =
                  caughtUp && gap == Orphans.Gap.NONE && (entry == null || entry.value() == null);
              Placement arc = vouchesAbsent ? local.heldRanges().arcAt(position) : null;
              reply.accept(
                  new Found(get.id(), caughtUp, entry, gap, arc == null ? 0 : arc.digest()));
            });
  }

  private Orphans.Gap gap(String key, long position, @Nullable Entry entry) {
    return entry == null && setAside.contains(key, position)
        ? Orphans.Gap.MISSING
        : orphans.gapAt(position, entry);
  }

  private boolean isCaughtUp(long position) {
    return local.heldRanges().isCaughtUp(Span.of(position));
  }

  private static Refused refusal(Message request, LocalStore.Outcome outcome) {
    return new Refused(
        request.id(), outcome == LocalStore.Outcome.FAILED ? Refusal.STORAGE_FAILED : Refusal.BUSY);
  }
}
