package io.gossipblocks.aggregation.internal.epoch;

/**
 * Knows which epoch it is and how far it has run. A node takes the highest epoch that it hears of,
 * and within an epoch the greatest age, so a cluster ends each epoch together without sharing a
 * clock. A message's delay only makes an epoch seem younger, so it never shortens one.
 */
final class EpochClock {
  private static final int AGE_UNITS = 256;

  private final long cycle;
  private final int cycles;
  private long epoch;
  private long startedAt;
  private int ticks;
  private boolean isFounding = true;
  private boolean isAlone = true;
  private boolean hasHeard;

  EpochClock(long cycle, int cycles, long now) {
    this.cycle = cycle;
    this.cycles = cycles;
    rewind(now);
  }

  /** The first tick is up to a cycle away; counting that cycle makes epoch n end by n lengths. */
  void rewind(long now) {
    startedAt = now - cycle;
    ticks = 0;
  }

  long epoch() {
    return epoch;
  }

  long epochBefore() {
    return (epoch - 1) & Long.MAX_VALUE;
  }

  long startedAt() {
    return startedAt;
  }

  long endsAt() {
    return startedAt + length();
  }

  /** Returns whether nobody has been heard in this epoch or the one before. */
  boolean isAlone() {
    return isAlone;
  }

  boolean isFounding() {
    return isFounding;
  }

  void tick() {
    ticks++;
  }

  Stamp stamp(long now, boolean lacksOutcome) {
    int age = isAlone ? 0 : (int) (Math.min(now - startedAt, length()) / unit());
    return new Stamp(epoch, age, isFounding, lacksOutcome);
  }

  /** Numbers wrap around, so that no number is the last. */
  boolean isBehind(Stamp stamp) {
    long lead = (stamp.epoch() - epoch) << 1;
    return lead > 0 || (lead == Long.MIN_VALUE && stamp.epoch() > epoch);
  }

  /** Moves to the epoch that the time has reached, which after a pause is not the next. */
  void advance(long now) {
    long passed = (now - startedAt) / length();
    epoch = (epoch + passed) & Long.MAX_VALUE;
    startedAt += passed * length();
    ticks = 0;
    isAlone = !hasHeard;
    isFounding = isAlone;
    hasHeard = false;
  }

  /** Takes in a peer's stamp. A node that was alone has mixed nothing, so its epoch begins now. */
  void hear(Stamp stamp, long now) {
    if (isBehind(stamp)) {
      epoch = stamp.epoch();
      startedAt = now;
      ticks = 0;
      isFounding = stamp.isFounding();
    } else if (isAlone) {
      rewind(now);
      isFounding = stamp.epoch() != epoch || stamp.isFounding();
    }
    if (stamp.epoch() == epoch) {
      long age = Math.min(stamp.age(), (length() - 1) / unit()) * unit();
      startedAt = Math.min(startedAt, now - age);
    }
    isAlone = false;
    hasHeard = true;
  }

  /** Returns whether a node that knew no other may enter now. */
  boolean admitsNewcomers(long now) {
    return isFounding && isWithin(now, 2 * cycles / 3);
  }

  /** Returns whether a member that comes late, as after a pause, may enter now. */
  boolean admitsMembers(long now) {
    return isAlone || isWithin(now, cycles / 3) || admitsNewcomers(now);
  }

  /** Returns whether a query that begins now has time to converge. */
  boolean admitsQueries(long now) {
    return isAlone || isWithin(now, cycles / 5);
  }

  /** Returns whether this node ran most of the epoch, and has not slept long past its end. */
  boolean wasRunThrough(long now) {
    return ticks >= 2 * cycles / 3 && isWithin(now, cycles + cycles / 3);
  }

  private boolean isWithin(long now, int firstCycles) {
    return now - startedAt <= Math.max(2, firstCycles) * cycle;
  }

  private long length() {
    return cycles * cycle;
  }

  private long unit() {
    return cycle / AGE_UNITS;
  }
}
