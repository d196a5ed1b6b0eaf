package io.gossipblocks.api;

/**
 * One change to the list of {@link Members}. For each member a listener hears {@code JOINED} first
 * and {@code LEFT} or {@code FAILED} last, and then perhaps {@code JOINED} again.
 *
 * @param kind what happened
 * @param member the member after the change, with its tags
 */
public record MemberChange(Kind kind, Member member) {
  /** What can happen to a member. Later releases may add to these. */
  public enum Kind {
    /** It is new, has restarted, or is back after a failure. */
    JOINED,
    /** Its tags have changed. */
    UPDATED,
    /** It has stopped answering. */
    SUSPECTED,
    /** It was suspected, and has spoken up. */
    RECOVERED,
    /** It said goodbye. */
    LEFT,
    /** It was silent for too long, or its next life has appeared. */
    FAILED
  }
}
