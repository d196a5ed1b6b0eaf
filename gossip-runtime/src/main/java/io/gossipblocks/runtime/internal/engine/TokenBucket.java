package io.gossipblocks.runtime.internal.engine;

/** The bandwidth cap. It saves up a tenth of a second at most, and may run one frame into debt. */
final class TokenBucket {
  private static final double SAVED_NANOS = 1e8;

  private final double bytesPerNano;
  private double credit;
  private long refilledAt;
  private boolean alarmIsSet;

  TokenBucket(long bytesPerSecond) {
    this.bytesPerNano = bytesPerSecond / 1e9;
    this.credit = SAVED_NANOS * bytesPerNano;
  }

  /** Returns 0 if something may be sent now. */
  long nanosUntilCredit(long now) {
    credit = Math.min(SAVED_NANOS * bytesPerNano, credit + (now - refilledAt) * bytesPerNano);
    refilledAt = now;
    return credit > 0 ? 0 : 1 + (long) (-credit / bytesPerNano);
  }

  void spend(int bytes) {
    credit -= bytes;
  }

  /** Returns whether the caller is the first to wait for credit, and so must set the timer. */
  boolean setAlarm() {
    boolean isFirst = !alarmIsSet;
    alarmIsSet = true;
    return isFirst;
  }

  void clearAlarm() {
    alarmIsSet = false;
  }
}
