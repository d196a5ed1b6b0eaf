package io.gossipblocks.membership.internal.message;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Span;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What members say to each other. */
public sealed interface Message {
  /** The most records that a listing holds. */
  int MAX_LISTED = 32;

  /** A reply to the request with the same id. */
  sealed interface Answer extends Message {
    long id();
  }

  /**
   * Asks for an {@link Ack}.
   *
   * @param origin the prober, if the sender only relays
   * @param accusation what the prober holds against the receiver
   */
  record Ping(long id, @Nullable Peer origin, @Nullable Accusation accusation) implements Message {}

  /**
   * Answers a ping.
   *
   * @param origin the prober, if the receiver is to pass this on
   * @param own the record of the probed member, if it was accused
   */
  record Ack(long id, @Nullable Peer origin, @Nullable Notice own) implements Message {}

  /** Asks the receiver to ping a member for the sender. */
  record PingRequest(long id, Peer target, @Nullable Accusation accusation) implements Message {}

  /** Says that a ping request has arrived, so that the prober knows its own network to work. */
  record Nack(long id) implements Message {}

  /** Tells a fellow witness that the sender's own probe of a suspect has failed. */
  record Confirm(long member, long revision) implements Message {}

  /**
   * Carries records.
   *
   * @param isFresh whether they are being flooded, and are not old knowledge
   */
  record News(List<Notice> notices, boolean isFresh) implements Message {}

  /** Gives the digest of the sender's list, so that the receiver pulls if its own differs. */
  record Digest(long digest, boolean wantsReply) implements Message {}

  /** Asks how the receiver's records differ from those with this digest. */
  record Compare(long id, Span span, long digest) implements Message {}

  /** Asks for a member's record with all its tags. */
  record Fetch(long id, long member) implements Message {}

  /** Answers a comparison with the digests of the span's equal parts. */
  record Parts(long id, List<Long> digests) implements Answer {}

  /** Answers a fetch, or a comparison with the span's records: none if the digests agree. */
  record Listing(long id, List<Notice> notices) implements Answer {}
}
