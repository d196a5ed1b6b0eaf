package io.gossipblocks.runtime.internal.engine;

import java.util.List;

/** A node's record of one life of one peer. */
final class PeerState {
  final RoundTrip roundTrip = new RoundTrip();

  /** Its bulk: one flow, or two if it is answered at another address than it advertises. */
  List<Flow> flows = List.of();

  long answeredAt = Long.MIN_VALUE;

  /** How many sweeps of the table have passed since it was last used. */
  int idleSweeps;
}
