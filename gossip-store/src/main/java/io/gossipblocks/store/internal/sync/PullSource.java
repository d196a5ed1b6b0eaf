package io.gossipblocks.store.internal.sync;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.RangeDescent;
import io.gossipblocks.api.internal.Tally;
import io.gossipblocks.store.internal.copies.LocalStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import io.gossipblocks.store.internal.sync.SyncMessage.Compare;
import io.gossipblocks.store.internal.sync.SyncMessage.Entries;
import io.gossipblocks.store.internal.sync.SyncMessage.Fetch;
import io.gossipblocks.store.internal.sync.SyncMessage.Listed;
import io.gossipblocks.store.internal.sync.SyncMessage.Listing;
import io.gossipblocks.store.internal.sync.SyncMessage.Parts;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Answers the questions of a {@link Pull}. It keeps no state. */
public final class PullSource {
  private static final int BATCH_BYTES = 16 * 1024;
  private static final int BYTES_PER_ENTRY = 32;

  private final Local local;

  public PullSource(Local local) {
    this.local = local;
  }

  public Answer compare(Compare request) {
    return compare(request, Selection.all(local));
  }

  public Answer compareShared(Peer from, Compare request) {
    return compare(request, Selection.sharedWith(local, from));
  }

  private static Answer compare(Compare request, Selection selection) {
    Tally tally = selection.tally(request.span());
    if (tally.digest() == request.digest()) {
      return new Listing(request.id(), List.of());
    }
    if (tally.count() <= SyncMessage.MAX_LISTED) {
      return new Listing(
          request.id(),
          selection.list(request.span(), tally.count()).stream()
              .map(head -> new Listed(head.key(), head.version()))
              .toList());
    }
    return new Parts(
        request.id(), RangeDescent.parts(selection::tally, request.span(), SyncMessage.MAX_LISTED));
  }

  public void fetch(Fetch request, Consumer<Answer> reply) {
    List<Head> heads = new ArrayList<>();
    int served = fillBatch(request.keys(), heads);
    local
        .copies()
        .read(
            heads,
            (outcome, found) -> {
              long now = local.clock().millis();
              List<Entry> entries = found.stream().map(entry -> entry.sentAt(now)).toList();
              reply.accept(
                  outcome == LocalStore.Outcome.DONE
                      ? new Entries(request.id(), served, entries)
                      : new Receipt(request.id(), Status.DECLINED));
            });
  }

  /** Collects the heads of as many keys as fit a batch, at least one, and returns how many. */
  private int fillBatch(List<String> keys, List<Head> heads) {
    int bytes = 0;
    for (int i = 0; i < keys.size(); i++) {
      String key = keys.get(i);
      Head head = local.index().get(key, Head.positionOf(key));
      if (head != null) {
        bytes += BYTES_PER_ENTRY + key.getBytes(UTF_8).length + head.valueBytes();
        if (bytes > BATCH_BYTES && i > 0) {
          return i;
        }
        heads.add(head);
      }
    }
    return keys.size();
  }
}
