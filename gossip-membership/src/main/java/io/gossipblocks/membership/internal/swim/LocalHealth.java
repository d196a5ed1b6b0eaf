package io.gossipblocks.membership.internal.swim;

/**
 * Lifeguard's local health (Dadgar, Phillips and Currey, 2018): a node that is itself slow or cut
 * off takes healthy members for dead, so it watches for signs of that. Each raises a score, which
 * stretches its timeouts. While the score is high it accuses nobody.
 */
final class LocalHealth {
  private static final int MAX_SCORE = 7;
  private static final long NEVER = Long.MIN_VALUE / 2;

  private final Local local;
  private int score;
  private long troubledAt = NEVER;
  private long silentSince = NEVER;
  private long wokeAt = NEVER;
  private long ranAt;

  LocalHealth(Local local) {
    this.local = local;
    this.ranAt = local.now();
  }

  boolean isHealthy() {
    return score <= 1;
  }

  int multiplier() {
    return score + 1;
  }

  /** Notes that the node runs, and returns how long it has not. Call it at least once a cycle. */
  long onRunning() {
    long pause = local.now() - ranAt - local.cycle();
    ranAt = local.now();
    if (pause > local.suspicion() / 2) {
      troubledAt = ranAt;
      silentSince = NEVER;
    }
    if (pause > local.suspicion() + local.cycle()) {
      wokeAt = ranAt;
    }
    return pause;
  }

  /** Returns whether the node has just woken from a pause that no member survives. */
  boolean hasOverslept() {
    return local.now() - wokeAt < local.cycle();
  }

  /** An ack, a nack or the answer to a question has come, which shows that both directions work. */
  void onAnswer() {
    silentSince = NEVER;
  }

  /** A probe has ended with an answer from its target or from a relay. */
  void onSoundProbe() {
    score = Math.max(0, score - 1);
  }

  /** Neither a probe's target nor any of its relays has answered. */
  void onSilence() {
    onAccused();
    troubledAt = local.now();
    if (silentSince == NEVER) {
      silentSince = troubledAt;
    }
  }

  void onAccused() {
    score = Math.min(MAX_SCORE, score + 1);
  }

  /** Returns for how long nobody at all has answered. */
  long silence() {
    return silentSince == NEVER ? 0 : local.now() - silentSince;
  }

  /** Returns how long ago the node was last paused or cut off. */
  long cleanFor() {
    return silentSince != NEVER ? 0 : local.now() - troubledAt;
  }
}
