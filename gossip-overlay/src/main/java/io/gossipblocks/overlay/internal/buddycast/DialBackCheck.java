package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.overlay.Recommender.Reachability;
import io.gossipblocks.overlay.internal.buddycast.Message.Call;

/**
 * Finds out whether this node can be dialled. A peer that is asked both replies and calls back, so
 * replies without calls tell a closed door from a lossy network or a dead peer.
 */
final class DialBackCheck {
  /** At 20% loss a dialable node misses so many calls in a row once in 3,000 tests. */
  private static final int MISSES = 5;

  private static final int CYCLES_BETWEEN_TESTS = 300;

  private final Channel<Message> channel;
  private volatile Reachability verdict = Reachability.UNKNOWN;
  private int cyclesToNextTest;
  private int misses;
  private boolean wasReplied;

  DialBackCheck(Channel<Message> channel) {
    this.channel = channel;
  }

  /** Any thread. */
  Reachability verdict() {
    return verdict;
  }

  /** Settles the last cycle's attempt, and returns whether to ask a peer in this one. */
  boolean onCycle() {
    if (cyclesToNextTest > 0) {
      cyclesToNextTest--;
    } else if (wasReplied && ++misses >= MISSES) {
      conclude(Reachability.UNDIALABLE);
    }
    wasReplied = false;
    return cyclesToNextTest == 0;
  }

  void onCall(Peer from, Call call) {
    switch (call) {
      case PLEASE -> {
        // A reply without the call would tell the asker that it cannot be dialled.
        if (channel.send(from, Call.CALL_BACK)) {
          channel.reply(Call.REPLY);
        }
        onDialled();
      }
      case REPLY -> wasReplied = true;
      case CALL_BACK -> onDialled();
    }
  }

  /** Takes any message that is no reply as proof. */
  void onDialled() {
    conclude(Reachability.DIALABLE);
  }

  private void conclude(Reachability found) {
    verdict = found;
    misses = 0;
    cyclesToNextTest = CYCLES_BETWEEN_TESTS;
  }
}
