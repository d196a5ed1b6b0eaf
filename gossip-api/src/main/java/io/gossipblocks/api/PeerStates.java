package io.gossipblocks.api;

import java.time.Duration;
import java.util.Optional;

/**
 * What a node has measured of its peers, shared by all its protocols. For the protocol thread only.
 * Only the library implements it.
 *
 * <p>A peer has a record only while there is a reason: it is watched, asked often, slower than the
 * rest, or sent much. A node keeps 4,096, and forgets one that nobody has used for 64 cycles.
 */
public interface PeerStates {
  /** Returns how long to wait for this peer's answer; {@link #timeout()} if it is unmeasured. */
  Duration timeout(Peer peer);

  /** Returns how long to wait for any peer's answer, from the round trips to all of them. */
  Duration timeout();

  /** Returns the peer's mean round trip, if it has a record with one. */
  Optional<Duration> roundTrip(Peer peer);

  /** Takes the time from a question to its answer. Leave out questions that were sent twice. */
  void recordRoundTrip(Peer peer, long nanos);

  /**
   * Has the runtime measure one round trip, with a probe that may be lost. A peer that always
   * answers after the question was repeated cannot be measured in any other way.
   */
  void ping(Peer peer);

  /** Starts the peer's record if it has none, so that its answers are noted from now on. */
  void watch(Peer peer);

  /**
   * Returns whether the peer has answered anything, on any channel, at or after a time. That shows
   * that both directions work. False if it has no record.
   *
   * @param nanoTime a reading of {@link ProtocolContext#nanoTime}
   */
  boolean hasAnsweredSince(Peer peer, long nanoTime);
}
