package io.gossipblocks.store.internal.operation;

import io.gossipblocks.store.internal.copies.LocalStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.entry.Span;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.operation.Message.Found;
import io.gossipblocks.store.internal.operation.Message.Get;
import io.gossipblocks.store.internal.operation.Message.Put;
import io.gossipblocks.store.internal.operation.Message.Refusal;
import io.gossipblocks.store.internal.operation.Message.Refused;
import io.gossipblocks.store.internal.operation.Message.Stored;
import io.gossipblocks.store.internal.sync.Purging;
import java.util.List;
import java.util.function.Consumer;

/** Serves reads and writes of the keys that this node holds. */
public final class Replica {
  private final Local local;
  private final Purging purging;

  public Replica(Local local, Purging purging) {
    this.local = local;
    this.purging = purging;
  }

  /** Answers a {@link Put} or a {@link Get}, whose key has this position, now or later. */
  void serve(Message request, long position, Consumer<Message> reply) {
    if (!purging.mayServe()) {
      reply.accept(new Refused(request.id(), Refusal.BUSY));
    } else if (!local.heldRanges().serves(position)) {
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
                    outcome == LocalStore.Outcome.DONE
                        ? new Stored(put.id(), isCaughtUp(position), laterStamp(entry, position))
                        : refusal(put, outcome)));
  }

  private long laterStamp(Entry entry, long position) {
    Head head = local.index().get(entry.key(), position);
    return head != null && head.version().isAfter(entry.version()) ? head.version().stamp() : 0;
  }

  private void read(Get get, long position, Consumer<Message> reply) {
    boolean caughtUp = isCaughtUp(position);
    Head head = local.index().get(get.key(), position);
    local
        .copies()
        .read(
            head == null ? List.of() : List.of(head),
            (outcome, found) -> {
              Entry entry = found.isEmpty() ? null : found.get(0).sentAt(local.clock().millis());
              reply.accept(
                  outcome == LocalStore.Outcome.DONE
                      ? new Found(get.id(), caughtUp, entry)
                      : refusal(get, outcome));
            });
  }

  private boolean isCaughtUp(long position) {
    return local.heldRanges().isCaughtUp(new Span(position, position));
  }

  private static Refused refusal(Message request, LocalStore.Outcome outcome) {
    return new Refused(
        request.id(), outcome == LocalStore.Outcome.BUSY ? Refusal.BUSY : Refusal.STORAGE_FAILED);
  }
}
