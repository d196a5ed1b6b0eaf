package io.gossipblocks.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.store.internal.SyncMessage.Answer;
import io.gossipblocks.store.internal.SyncMessage.Compare;
import io.gossipblocks.store.internal.SyncMessage.Entries;
import io.gossipblocks.store.internal.SyncMessage.Fetch;
import io.gossipblocks.store.internal.SyncMessage.Listed;
import io.gossipblocks.store.internal.SyncMessage.Listing;
import io.gossipblocks.store.internal.SyncMessage.Parts;
import io.gossipblocks.store.internal.SyncMessage.Receipt;
import io.gossipblocks.store.internal.SyncMessage.Status;
import java.util.List;
import java.util.function.Consumer;

/** Answers the questions of a {@link Pull}. It keeps no state. */
final class PullSource {
  private static final int BATCH_BYTES = 16 * 1024;
  private static final int BYTES_PER_ENTRY = 32;

  private final Local local;

  PullSource(Local local) {
    this.local = local;
  }

  Answer compare(Compare request) {
    Index index = local.index();
    Index.Tally tally = index.tally(request.span());
    if (tally.digest() == request.digest()) {
      return new Listing(request.id(), List.of());
    }
    if (tally.count() <= SyncMessage.MAX_LISTED) {
      return new Listing(
          request.id(),
          index.list(request.span(), tally.count()).stream()
              .map(head -> new Listed(head.key(), head.version()))
              .toList());
    }
    // Aim at parts that fill two thirds of a listing: most then need no further cut.
    int parts =
        Math.min(1 + 3 * tally.count() / (2 * SyncMessage.MAX_LISTED), SyncMessage.MAX_PARTS);
    return new Parts(
        request.id(),
        request.span().split(parts).stream().map(part -> index.tally(part).digest()).toList());
  }

  void fetch(Fetch request, Consumer<Answer> reply) {
    List<String> keys = firstBatch(request.keys());
    local
        .shelf()
        .read(
            keys,
            (outcome, found) -> {
              long now = local.clock().millis();
              List<Entry> entries = found.stream().map(entry -> entry.sentAt(now)).toList();
              reply.accept(
                  outcome == Shelf.Outcome.DONE
                      ? new Entries(request.id(), keys.size(), entries)
                      : new Receipt(request.id(), Status.DECLINED));
            });
  }

  /** Returns as many keys as fit a batch, and at least one. */
  private List<String> firstBatch(List<String> keys) {
    int bytes = 0;
    for (int i = 0; i < keys.size(); i++) {
      String key = keys.get(i);
      Head head = local.index().get(key, Head.positionOf(key));
      bytes +=
          BYTES_PER_ENTRY + key.getBytes(UTF_8).length + (head == null ? 0 : head.valueBytes());
      if (bytes > BATCH_BYTES && i > 0) {
        return keys.subList(0, i);
      }
    }
    return keys;
  }
}
