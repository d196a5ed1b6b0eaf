package io.gossipblocks.sampling.internal.broadcast;

import java.util.List;

/** What broadcasting nodes tell each other. Release 0.1.0 knows the first three only. */
sealed interface Rumour {
  /** One message that is being flooded, or that answers a {@link Want}. */
  record Payload(Batch message) implements Rumour {}

  /**
   * The sender holds these payloads. A digest asks in return for those that it does not list.
   *
   * @param largestBytes at least the size of the largest, which tells how long a fetch may take
   * @param past what some sources have published, whether or not anybody holds it
   */
  record Have(boolean isDigest, List<Range> ids, int largestBytes, Offer offer, List<Past> past)
      implements Rumour {
    static final Have NOTHING = new Have(true, List.of(), 0, Offer.SINGLY, List.of());
    static final int MAX_RANGES = 2048;
    static final int MAX_PAST = 4;
  }

  /** How the sender of a {@link Have} can be asked for what it lists. */
  enum Offer {
    /** By {@link Want} only: all that release 0.1.0 can say. */
    SINGLY,
    /** By {@link Fetch}. */
    HELD,
    /** It has just got these, so it may also make a good parent. */
    FRESH,
    /** By {@link Fetch}, and soon: it is leaving. */
    LEAVING,
    /** It lists nothing, and asks for the {@link Lack} of its own past. Older nodes ignore it. */
    POLL
  }

  /** These messages were published, the first of them so long ago. */
  record Past(Range ids, long ageMillis) {}

  /** Asks for one payload. */
  record Want(Range id) implements Rumour {}

  /** Asks for payloads of one source, as many as fit one {@link Supply}. */
  record Fetch(long request, List<Range> ids) implements Rumour {
    static final int MAX_RANGES = 64;
  }

  /** Answers a {@link Fetch}, with nothing if none of it is held. */
  record Supply(long request, List<Batch> batches) implements Rumour {}

  /**
   * Asks for a source's messages from a sequence number on, or renews that request.
   *
   * @param edge the child's number for this link
   */
  record Graft(Source source, long edge, long from) implements Rumour {}

  /** Answers a poll: the first polled message that has not come is so many from their end. */
  record Lack(long last, long count) implements Rumour {}

  /** Messages of one source, at least one, from a parent to a child. */
  record Push(long edge, List<Batch> batches) implements Rumour {}

  /** Ends or refuses a link, from either end. */
  record Prune(Source source, long edge) implements Rumour {}
}
