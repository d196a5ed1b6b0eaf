package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Tally;
import io.gossipblocks.store.internal.copies.Index;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.entry.SpanMap;
import io.gossipblocks.store.internal.local.Local;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entries that a {@link Pull} is about: all of a node's, or those that it shares with one peer.
 */
final class Selection {
  private final Index index;
  private final @Nullable SpanMap<Boolean> shared;

  private Selection(Index index, @Nullable SpanMap<Boolean> shared) {
    this.index = index;
    this.shared = shared;
  }

  static Selection all(Local local) {
    return new Selection(local.index(), null);
  }

  static Selection sharedWith(Local local, Peer fellow) {
    return new Selection(local.index(), local.heldRanges().sharedWith(fellow));
  }

  boolean isShared() {
    return shared != null;
  }

  boolean contains(long position) {
    return shared == null || shared.at(position) != null;
  }

  Tally tally(Span span) {
    int count = 0;
    long digest = 0;
    for (Span part : partsOf(span)) {
      Tally tally = index.tally(part);
      count += tally.count();
      digest += tally.digest();
    }
    return new Tally(count, digest);
  }

  List<Head> list(Span span, int limit) {
    List<Head> heads = new ArrayList<>();
    partsOf(span).forEach(part -> heads.addAll(index.list(part, limit - heads.size())));
    return heads;
  }

  private List<Span> partsOf(Span span) {
    return shared == null ? List.of(span) : shared.within(span).stream().map(Piece::span).toList();
  }
}
