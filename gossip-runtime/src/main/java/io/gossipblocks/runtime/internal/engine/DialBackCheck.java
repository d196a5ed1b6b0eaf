package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Peer;

/**
 * Finds out that nobody can dial this node. Answers return the way that the question came, so they
 * say nothing of the advertised address. A node that has long heard nothing else asks those who
 * answer to call it there, and believes the worst once several have tried in vain.
 */
final class DialBackCheck {
  /** How long a node hears only answers before it wonders. */
  static final int QUIET_CYCLES = 16;

  /** Some nodes are never called unasked, and a check that went well is not repeated for long. */
  private static final int TRUSTING_CYCLES = 300;

  /** At 20% loss, so many calls are all lost once in 400,000 checks. */
  private static final int FAILED_CALLS = 8;

  private final Engine engine;
  private final Finding finding;
  private int failedCalls;
  private boolean isAsking;

  DialBackCheck(Engine engine) {
    this.engine = engine;
    this.finding = new Finding(engine, "undialable");
  }

  /** Any thread. */
  boolean hasFailed() {
    return finding.isRaised();
  }

  /** Asks the sender of the datagram at hand. */
  void ask() {
    isAsking = true;
    engine.outbox.sendAlone(engine.wayBack(), new Check(Check.Kind.DIAL_BACK, 0).asQuestion());
    engine.reachability.checkDiallingIn(hasFailed() ? Finding.RECHECK_CYCLES : 1);
  }

  static void onAsked(Engine engine, Peer from) {
    Destination advertised = new Destination(from.address(), from, false);
    engine.outbox.sendAlone(advertised, new Check(Check.Kind.CALL, 0).asAnswer());
    engine.outbox.sendAlone(engine.wayBack(), new Check(Check.Kind.DIAL_BACK, 0).asAnswer());
  }

  /** Takes a peer's word that it has called. Until the call arrives, it counts as failed. */
  void onPeerHasCalled() {
    if (isAsking && ++failedCalls >= FAILED_CALLS) {
      failedCalls = FAILED_CALLS;
      finding.raise(
          "nobody can dial this node at its advertised address "
              + engine.self.address()
              + ". Open that port to its peers, or restart the node and advertise an address that"
              + " reaches it",
          () -> {});
    }
  }

  /** Learns that the peer is of a release that cannot call back. */
  void onPeerCannotCall() {
    if (isAsking) {
      engine.reachability.checkDiallingIn(QUIET_CYCLES);
    }
  }

  void onCall() {
    isAsking = false;
    failedCalls = 0;
    finding.clear();
    engine.reachability.checkDiallingIn(TRUSTING_CYCLES);
  }
}
