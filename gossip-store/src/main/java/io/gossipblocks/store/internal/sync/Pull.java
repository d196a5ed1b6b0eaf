package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.RangeDescent;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.copies.LocalStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.SyncMessage.Compare;
import io.gossipblocks.store.internal.sync.SyncMessage.Entries;
import io.gossipblocks.store.internal.sync.SyncMessage.Fetch;
import io.gossipblocks.store.internal.sync.SyncMessage.Listed;
import io.gossipblocks.store.internal.sync.SyncMessage.Listing;
import io.gossipblocks.store.internal.sync.SyncMessage.Parts;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Fetches from one peer the entries in a span that this node lacks or has older. It makes a {@link
 * RangeDescent}, so its cost follows the difference and not the data.
 */
final class Pull {
  /** Requests out at a time. A fetch counts until its entries are committed. */
  private static final int WINDOW = 2;

  private final Local local;
  private final SyncChannel channel;
  private final Purging purging;
  private final Peer source;
  private final Consumer<Boolean> then;
  private final Selection selection;
  private final RangeDescent descent;
  private final Deque<String> toFetch = new ArrayDeque<>();
  private int outstanding;
  private boolean ended;

  /** Tells {@code then} whether this node has come to have all that the source had. */
  Pull(
      Local local,
      SyncChannel channel,
      Purging purging,
      Peer source,
      Selection selection,
      Span span,
      Consumer<Boolean> then) {
    this.selection = selection;
    this.descent = new RangeDescent(selection::tally, List.of(span));
    this.local = local;
    this.channel = channel;
    this.purging = purging;
    this.source = source;
    this.then = then;
  }

  void start() {
    proceed();
  }

  private void proceed() {
    while (!ended && outstanding < WINDOW && (!toFetch.isEmpty() || descent.hasNext())) {
      outstanding++;
      if (toFetch.isEmpty()) {
        compare(descent.next());
      } else {
        fetch();
      }
    }
    if (outstanding == 0) {
      end(true);
    }
  }

  private void compare(Span span) {
    long digest = selection.tally(span).digest();
    channel.ask(
        source,
        id -> {
          Compare compare = new Compare(id, span, digest);
          return selection.isShared() ? new SyncMessage.CompareShared(compare) : compare;
        },
        answer -> {
          if (answer instanceof Listing listing) {
            listing.versions().stream()
                .filter(this::isWanted)
                .map(Listed::key)
                .forEach(toFetch::add);
            stepDone();
          } else if (answer instanceof Parts parts && descent.descend(span, parts.digests())) {
            stepDone();
          } else {
            end(false);
          }
        },
        () -> end(false));
  }

  private boolean isWanted(Listed listed) {
    long position = Head.positionOf(listed.key());
    Head mine = local.index().get(listed.key(), position);
    return selection.contains(position)
        && (mine == null || listed.version().isAfter(mine.version()));
  }

  private void fetch() {
    List<String> keys = new ArrayList<>();
    while (keys.size() < SyncMessage.MAX_LISTED && !toFetch.isEmpty()) {
      keys.add(toFetch.remove());
    }
    channel.askPatiently(
        source,
        id -> new Fetch(id, keys),
        answer -> {
          // Lifetimes in an answer that has waited out a suspension would be counted from too late.
          if (answer instanceof Entries entries && entries.served() > 0 && purging.mayServe()) {
            keys.stream().skip(entries.served()).forEach(toFetch::add);
            store(entries.entries());
          } else {
            end(false);
          }
        },
        () -> end(false));
  }

  private void store(List<Entry> entries) {
    local.context().counter("store.keys-fetched").add(entries.size());
    long now = local.clock().millis();
    for (Entry received : entries) {
      Entry entry = received.receivedAt(now);
      long position = Head.positionOf(entry.key());
      if (!local.clock().observe(entry.version().stamp())) {
        end(false);
      } else if (!purging.isPurged(entry.version(), entry.diesAt())
          || local.index().get(entry.key(), position) != null) {
        outstanding++;
        local.copies().merge(entry, position, this::onStored);
      }
    }
    stepDone();
  }

  private void onStored(LocalStore.Outcome outcome) {
    if (outcome == LocalStore.Outcome.DONE) {
      stepDone();
    } else {
      end(false);
    }
  }

  private void stepDone() {
    outstanding--;
    proceed();
  }

  private void end(boolean complete) {
    if (!ended) {
      ended = true;
      then.accept(complete);
    }
  }
}
