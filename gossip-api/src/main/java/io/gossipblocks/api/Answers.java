package io.gossipblocks.api;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What came of a question to several members. Each that was asked is in one of the two maps.
 *
 * @param answered the answers
 * @param unanswered why each of the others gave none: its handler threw, it does not serve that
 *     name, or it was silent until the deadline
 * @param <A> the type of the answers
 */
public record Answers<A>(Map<Peer, A> answered, Map<Peer, Throwable> unanswered) {
  /** Copies both maps, and keeps their order. */
  public Answers {
    answered = Collections.unmodifiableMap(new LinkedHashMap<>(answered));
    unanswered = Collections.unmodifiableMap(new LinkedHashMap<>(unanswered));
  }
}
