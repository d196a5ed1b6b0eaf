package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.copies.AsideKeys;
import io.gossipblocks.store.internal.copies.Countdown;
import io.gossipblocks.store.internal.copies.LocalStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.local.Local;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The values that may have been deleted and may be last copies, until an operator says which. */
public final class SetAside {
  private static final Logger LOG = LoggerFactory.getLogger(SetAside.class);
  private static final int BATCH = 64;
  private static final int SWEPT_PER_CYCLE = 1024;

  private final Local local;
  private final LocalStore copies;
  private @Nullable Subscription trouble;
  private long cursor = Long.MIN_VALUE;
  private volatile long count;

  public SetAside(Local local) {
    this.local = local;
    this.copies = local.copies();
  }

  /** Any thread. */
  public long count() {
    return count;
  }

  public boolean contains(String key, long position) {
    return copies.aside().size() > 0 && copies.aside().get(AsideKeys.of(key), position) != null;
  }

  void add(Head head, Consumer<Boolean> then) {
    local.context().counter("store.keys-set-aside").increment();
    move(head, AsideKeys.of(head.key()), then);
  }

  /** Makes them copies again. A later write to a key still wins. */
  public void restore(Promise<Long> restored) {
    drain(restored, 0, (head, then) -> move(head, AsideKeys.original(head.key()), then));
  }

  public void discard(Promise<Long> discarded) {
    drain(discarded, 0, this::drop);
  }

  /** Drops those that have expired or been written again. */
  public void onCycle() {
    List<Head> heads = copies.aside().list(new Span(cursor, Long.MAX_VALUE), SWEPT_PER_CYCLE);
    cursor =
        heads.size() < SWEPT_PER_CYCLE ? Long.MIN_VALUE : heads.get(heads.size() - 1).position();
    for (Head head : heads) {
      Head live = local.index().get(AsideKeys.original(head.key()), head.position());
      if (head.diesAt() <= local.clock().millis()
          || (live != null && !head.version().isAfter(live.version()))) {
        drop(head, done -> {});
      }
    }
    report();
  }

  /** Tells the operator how many there are, if that has changed. */
  public void report() {
    int now = copies.aside().size();
    if (now == count) {
      return;
    }
    String line =
        "the store has set aside "
            + now
            + " values that were either deleted during this node's long absence or are the last"
            + " copies; call restoreSetAside() or discardSetAside()";
    if (now > count) {
      LOG.warn("On {}, {}", local.context().self(), line);
    }
    if (trouble != null) {
      trouble.close();
    }
    trouble = now > 0 ? local.context().reportTrouble(line) : null;
    count = now;
  }

  private void drain(Promise<Long> result, long done, BiConsumer<Head, Consumer<Boolean>> action) {
    List<Head> heads = copies.aside().list(Span.ALL, BATCH);
    if (!copies.isLoaded()) {
      result.fail(
          new GossipException(GossipException.Reason.FAILED, "this node has not read its storage"));
    } else if (heads.isEmpty()) {
      report();
      result.complete(done);
    } else {
      Countdown batch =
          new Countdown(
              heads.size(),
              all -> {
                if (all) {
                  local.context().submit(() -> drain(result, done + heads.size(), action));
                } else {
                  result.fail(
                      new GossipException(
                          GossipException.Reason.FAILED,
                          "the storage failed or was busy after "
                              + done
                              + " values; the rest stay aside"));
                }
              });
      heads.forEach(head -> action.accept(head, batch));
    }
  }

  private void drop(Head head, Consumer<Boolean> then) {
    local.context().counter("store.keys-discarded").increment();
    copies.removeAll(List.of(head), then);
  }

  /** The old record goes only once the new one is committed. */
  private void move(Head head, String newKey, Consumer<Boolean> then) {
    copies.read(
        List.of(head),
        (read, found) -> {
          if (found.isEmpty()) {
            then.accept(false);
            return;
          }
          Entry entry = found.get(0);
          copies.merge(
              new Entry(newKey, entry.version(), entry.diesAt(), entry.value()),
              head.position(),
              stored -> {
                if (stored == LocalStore.Outcome.DONE) {
                  copies.removeAll(List.of(head), then);
                } else {
                  then.accept(false);
                }
              });
        });
  }
}
