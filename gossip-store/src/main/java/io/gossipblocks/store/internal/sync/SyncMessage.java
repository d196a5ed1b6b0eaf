package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.store.internal.entry.Custody;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Piece;
import io.gossipblocks.store.internal.entry.Version;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What nodes say to each other to keep the copies alike and in the right places. */
public sealed interface SyncMessage {
  /** The most entries that a listing names, and so the most that are fetched at once. */
  int MAX_LISTED = 32;

  /** A reply to the request with the same id. */
  sealed interface Answer extends SyncMessage {
    long id();
  }

  /** Tells a fellow holder the sender's digest, so that it pulls if its own differs. */
  record Summary(Span span, long digest) implements SyncMessage {}

  /** What a node of release 0.1.0 sends for a {@link Bequest}, and takes one for. */
  record Offer(long id, Summary summary, boolean leaving) implements SyncMessage {}

  /** Asks how the receiver's entries differ from those with this digest. */
  record Compare(long id, Span span, long digest) implements SyncMessage {}

  /** Tells a fellow the digest of all the arcs that the sender takes them to share. */
  record SharedSummary(long digest) implements SyncMessage {}

  /** A comparison that leaves out the arcs which the two nodes do not share. */
  record CompareShared(Compare compare) implements SyncMessage {}

  /** Asks for the entries of these keys. */
  record Fetch(long id, List<String> keys) implements SyncMessage {}

  /** Says that the sender has handed its keys over, to this heir among others, and is gone. */
  record Farewell(long id, boolean fromOldRelease, @Nullable Peer heir) implements SyncMessage {}

  /** Offers a span that the sender gives up, with the histories that it carries there. */
  record Bequest(long id, Summary summary, boolean leaving, List<Piece<Custody>> pieces)
      implements SyncMessage {}

  /** Asks for a {@link Report}. A node of release 0.1.0 takes it for {@link AskHorizon}. */
  record Inquiry(long id, boolean leaving, List<Span> spans) implements SyncMessage {
    public static final int MAX_SPANS = Long.SIZE;
  }

  /** Tells a former holder that its history has passed to these holders. */
  record Succeeded(long id, List<Piece<Custody>> pieces) implements SyncMessage {}

  /** Asks for the receiver's {@link Horizon}. */
  record AskHorizon(long id) implements SyncMessage {}

  /** Answers an offer or a farewell, or refuses any request. */
  record Receipt(long id, Status status) implements Answer {}

  /** Answers a comparison with the digests of the span's equal parts. */
  record Parts(long id, List<Long> digests) implements Answer {}

  /** Answers a comparison with all the versions in the span, or none if the digests agree. */
  record Listing(long id, List<Listed> versions) implements Answer {}

  /** Answers a fetch for as many of its keys, from the first, as have been {@code served}. */
  record Entries(long id, int served, List<Entry> entries) implements Answer {}

  /**
   * Says that tombstones of this age in milliseconds, or older, may have been purged.
   *
   * @param sure whether the sender has been in touch with the cluster lately
   */
  record Horizon(long id, long age, boolean sure) implements Answer {}

  /**
   * Says how the sender's store stands.
   *
   * @param founded whether it has heard that the store has a history
   * @param fromOldRelease whether it has yet to find the histories for what release 0.1.0 stored
   * @param clock the time by which it counts lifetimes
   * @param hint a node that it has found by a walk round the ring
   * @param kept a bit for each span that was asked for: whether it has entries or a history there
   * @param holding the details, if one span was asked for
   */
  record Report(
      long id,
      Standing standing,
      boolean founded,
      boolean fromOldRelease,
      long clock,
      @Nullable Peer hint,
      long kept,
      @Nullable Holding holding,
      Setup setup)
      implements Answer {}

  /** The settings that all nodes of a store must share. The retention is in milliseconds, or 0. */
  record Setup(int copies, int writeQuorum, int readQuorum, long retention) {
    @Override
    public String toString() {
      String purging =
          retention == 0
              ? "no purging"
              : "purgeTombstonesAfter " + Checks.describe(Duration.ofMillis(retention));
      return "copies "
          + copies
          + ", writeQuorum "
          + writeQuorum
          + ", readQuorum "
          + readQuorum
          + " and "
          + purging;
    }
  }

  /**
   * Accepts a {@link Bequest}.
   *
   * @param vouched how far the history has got, if the sender can answer for the whole span
   */
  record Taken(long id, @Nullable Custody vouched) implements Answer {}

  /** What a node has of a span, or of its beginning, and whether it takes writes there. */
  record Holding(Summary summary, boolean serves, List<Piece<Custody>> pieces) {
    public List<Piece<Custody>> carried() {
      return pieces.stream().filter(piece -> piece.value().isCarried()).toList();
    }
  }

  /** What a store is doing. */
  enum Standing {
    SERVING,
    STARTING,
    WAKING,
    LEAVING
  }

  /** A line of a listing. */
  record Listed(String key, Version version) {}

  /** What has become of an offer. */
  enum Status {
    ACCEPTED,
    PULLING,
    DECLINED,
    /** Only in answer to a {@link Bequest}. */
    LEAVING
  }
}
