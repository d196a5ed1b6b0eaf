package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Health;
import io.gossipblocks.api.Health.Status;

/**
 * Tells whether peers answer. Hearing from them is not enough, since a firewall may block one
 * direction only: a node that has had no answer lately asks for one in its envelopes.
 */
final class Reachability {
  private static final int CYCLES_BEFORE_ASKING = 3;
  private static final int CYCLES_BEFORE_ALARM = 10;
  private static final long NEVER = Long.MIN_VALUE;
  private static final String ADVICE =
      "peers do not answer. Check that the seeds are up, that traffic passes both ways and reaches"
          + " the advertised address, and that the cluster's name and keys match";

  private final Engine engine;

  // Read by health() on other threads without a fence, where a moment's lag does no harm.
  private long answeredAt = NEVER;
  private long askingSince = NEVER;
  private boolean heard;
  private boolean warned;

  Reachability(Engine engine) {
    this.engine = engine;
  }

  void beforeSending(Datagram datagram) {
    long now = engine.host.nanoTime();
    if ((datagram.flags() & Datagram.ANSWERS) != 0
        || answeredAt > now - CYCLES_BEFORE_ASKING * engine.cycleNanos) {
      return;
    }
    datagram.raise(Datagram.ASKS);
    if (askingSince == NEVER) {
      askingSince = now;
    } else if (!warned && isUnanswered(now)) {
      warned = true;
      engine.incidents.warn("unanswered", ADVICE);
    }
  }

  void afterReceiving(Datagram datagram) {
    heard = true;
    if ((datagram.flags() & Datagram.ANSWERS) != 0) {
      answeredAt = engine.host.nanoTime();
      askingSince = NEVER;
      warned = false;
    }
  }

  Health health() {
    if (engine.isClosed()) {
      return new Verdict(Status.CLOSED, "the node is closed");
    }
    if (isUnanswered(engine.host.nanoTime())) {
      return new Verdict(Status.UNANSWERED, ADVICE);
    }
    if (answeredAt != NEVER || (heard && askingSince == NEVER)) {
      return new Verdict(Status.CONNECTED, "peers answer");
    }
    if (askingSince != NEVER || engine.host.expectsPeers()) {
      boolean unresolved = askingSince == NEVER && engine.host.seeds().isEmpty();
      return new Verdict(
          Status.JOINING, unresolved ? "no seed resolves yet" : "no peer has answered yet");
    }
    return new Verdict(Status.ALONE, "the node has no seeds, and no peer has called");
  }

  private boolean isUnanswered(long now) {
    long since = askingSince;
    return since != NEVER && now - since >= CYCLES_BEFORE_ALARM * engine.cycleNanos;
  }
}
