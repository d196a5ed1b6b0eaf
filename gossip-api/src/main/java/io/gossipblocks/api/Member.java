package io.gossipblocks.api;

import java.util.Optional;
import java.util.SortedMap;

/**
 * What a node's list of {@link Members} said of one member at one moment. Immutable. Only the
 * library implements it.
 */
public interface Member {
  /** What is believed of a member. Later releases may add to these. */
  enum Status {
    /** Nobody has reported trouble with it. */
    ALIVE,
    /** It has not answered lately, and fails unless it speaks up. It is still a member. */
    SUSPECTED,
    /** It was silent for too long. It joins again by itself if it is alive after all. */
    FAILED,
    /** It said goodbye. */
    LEFT
  }

  /** Returns its id, incarnation and address. */
  Peer peer();

  /** Returns its status. Only a {@link MemberChange} holds one that has failed or left. */
  Status status();

  /** Returns all its tags, as an unmodifiable map. */
  SortedMap<String, String> tags();

  /** Returns the value of one of its tags. */
  Optional<String> tag(String key);
}
