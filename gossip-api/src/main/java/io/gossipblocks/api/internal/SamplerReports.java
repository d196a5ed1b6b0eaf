package io.gossipblocks.api.internal;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;

/** What only a sampler sees, and the node's health needs. For the protocol thread only. */
public interface SamplerReports {
  /** Returns the node's, which is its table of peers. */
  static SamplerReports of(ProtocolContext context) {
    return (SamplerReports) context.peerStates();
  }

  /**
   * Says that the last peer in view has said goodbye. If silence follows, the node's health is
   * {@code ALONE}, and not {@code UNANSWERED}.
   */
  void recordLastFarewell();

  /**
   * Takes a descriptor with this node's id that came from a peer. If it names another address, the
   * runtime looks for a clone there, and warns of it.
   */
  void recordNamesake(Peer peer);
}
