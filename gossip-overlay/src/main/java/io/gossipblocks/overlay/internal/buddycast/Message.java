package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Peer;
import java.util.List;

/** What BuddyCast's nodes tell each other. */
sealed interface Message {
  /**
   * A request or its answer.
   *
   * @param isCrowded whether the sender has so many requests that it must not be passed on
   */
  record Exchange(
      long id,
      boolean isAnswer,
      boolean isDialable,
      boolean isCrowded,
      Taste sender,
      List<Taste> buddies,
      List<Peer> randomPeers)
      implements Message {}

  /** Refuses a request, and names some other nodes to try. */
  record Busy(long id, List<Peer> randomPeers) implements Message {}

  /**
   * Tells whoever passed a node on that it was crowded or silent, and is to be passed on no more.
   */
  record Unavailable(long peerId) implements Message {}

  /** The call-back test. */
  enum Call implements Message {
    /** Asks for the other two. */
    PLEASE,
    /** Comes back the way that the request went. */
    REPLY,
    /** Goes to the advertised address. */
    CALL_BACK
  }
}
