package io.gossipblocks.runtime.internal.engine;

/** A node's record of one life of one peer. */
final class PeerState {
  final RoundTrip roundTrip = new RoundTrip();
  long answeredAt = Long.MIN_VALUE;

  /** How many sweeps of the table have passed since it was last used. */
  int idleSweeps;
}
