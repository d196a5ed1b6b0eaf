package io.gossipblocks.store.internal.sync;

import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Span;
import io.gossipblocks.store.internal.entry.Version;
import java.util.List;

/** What nodes say to each other to keep the copies alike and in the right places. */
public sealed interface SyncMessage {
  /** The most entries that a listing names, and so the most that are fetched at once. */
  int MAX_LISTED = 32;

  /** The most parts that a span is cut into. */
  int MAX_PARTS = 16;

  /** A reply to the request with the same id. */
  sealed interface Answer extends SyncMessage {
    long id();
  }

  /** Tells a fellow holder the sender's digest, so that it pulls if its own differs. */
  record Summary(Span span, long digest) implements SyncMessage {}

  /** A summary from a node that gives the span up, and wants a {@link Receipt} for it. */
  record Offer(long id, Summary summary, boolean leaving) implements SyncMessage {}

  /** Asks how the receiver's entries differ from those with this digest. */
  record Compare(long id, Span span, long digest) implements SyncMessage {}

  /** Asks for the entries of these keys. */
  record Fetch(long id, List<String> keys) implements SyncMessage {}

  /** Says that the sender has handed its keys over and is gone. */
  record Farewell(long id) implements SyncMessage {}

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

  /** A line of a listing. */
  record Listed(String key, Version version) {}

  /** What has become of an offer. */
  enum Status {
    ACCEPTED,
    PULLING,
    DECLINED
  }
}
