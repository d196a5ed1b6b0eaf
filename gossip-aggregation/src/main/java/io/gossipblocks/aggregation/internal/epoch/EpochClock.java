package io.gossipblocks.aggregation.internal.epoch;

import java.util.Objects;

/**
 * Knows which epoch it is and how far it has run. A node takes the highest epoch that it hears of,
 * and within an epoch the greatest age, so a cluster ends each epoch together without sharing a
 * clock. A message's delay only makes an epoch seem younger, so it never shortens one.
 *
 * <p>Whoever ends an epoch ends it for all, so no node goes by its own setting alone. Time ends an
 * epoch at the longest length that any node has wanted in it or in the one before. Where nodes want
 * different lengths they hold a ballot, which ends it sooner.
 */
final class EpochClock {
  private static final int AGE_UNITS = 256;

  private final Pace wish;
  private Pace longest;
  private long longestBefore;
  private long length;

  /** The length that epochs have of late, in this node's cycles. */
  private int cycles;

  private volatile long epoch;
  private volatile long startedAt;
  private long heardAt;
  private int ticks;
  private boolean isFounding = true;
  private boolean isAlone = true;
  private boolean hasHeard;
  private boolean isMixed;
  private boolean wasMixed;

  EpochClock(Pace wish, long now) {
    this.wish = wish;
    this.longest = wish;
    this.length = wish.length();
    this.cycles = wish.cycles();
    rewind(now);
  }

  /** The first tick is up to a cycle away; counting that cycle makes epoch n end by n lengths. */
  void rewind(long now) {
    startedAt = now - wish.cycle();
    heardAt = now;
    ticks = 0;
  }

  Pace wish() {
    return wish;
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
    return startedAt + length;
  }

  /** Returns whether nobody has been heard in this epoch or the one before. */
  boolean isAlone() {
    return isAlone;
  }

  boolean isFounding() {
    return isFounding;
  }

  /** Returns whether nodes of release 0.1.0 have taken part in this epoch or the one before. */
  boolean isMixed() {
    return isMixed || wasMixed;
  }

  /** Returns whether another node wants longer epochs than this one. */
  boolean isDisputed() {
    return length > wish.length() && Math.max(longest.length(), longestBefore) > wish.length();
  }

  /** Returns whether the epoch has run for the length that a ballot gave. */
  boolean hasLasted(long elected, long now) {
    return now - startedAt >= Math.max(elected, shortest());
  }

  /** Returns whether no node with a share has been heard for as long as an epoch takes. */
  boolean isDeserted(long now) {
    return now - heardAt >= Math.max(cycles, AveragingSettings.DEFAULT_EPOCH) * wish.cycle();
  }

  /** Takes the length that epochs have, by which it is judged what is early and what is late. */
  void expect(long elected) {
    cycles = (int) Math.max(1, Math.min(Integer.MAX_VALUE / 2, elected / wish.cycle()));
  }

  void tick() {
    ticks++;
  }

  /** Counts the cycles so far as run: the node whose share this one takes on has run them. */
  void catchUp(long now) {
    ticks =
        (int) Math.max(ticks, Math.min(Integer.MAX_VALUE / 2, (now - startedAt) / wish.cycle()));
  }

  Stamp stamp(long now) {
    return stamp(now, false, false);
  }

  Stamp stamp(long now, boolean lacksOutcome, boolean sitsOut) {
    long units = isAlone ? 0 : Math.min(now - startedAt, length) / (longest.cycle() / AGE_UNITS);
    int age = (int) Math.min(units, Integer.MAX_VALUE);
    return new Stamp(epoch, age, isFounding, lacksOutcome, longest, isMixed, sitsOut);
  }

  /** Numbers wrap around, so that no number is the last. */
  boolean isBehind(Stamp stamp) {
    long lead = (stamp.epoch() - epoch) << 1;
    return lead > 0 || (lead == Long.MIN_VALUE && stamp.epoch() > epoch);
  }

  /** Moves to the next epoch, or after a pause to the one that the time has reached. */
  void advance(long now) {
    long passed = (now - startedAt) / length;
    enter(
        (epoch + Math.max(1, passed)) & Long.MAX_VALUE,
        passed == 0 ? now : startedAt + passed * length);
    isAlone = !hasHeard;
    isFounding = isAlone;
    hasHeard = false;
  }

  private void enter(long next, long at) {
    epoch = next;
    startedAt = at;
    heardAt = at;
    ticks = 0;
    longestBefore = longest.length();
    longest = wish;
    wasMixed = isMixed;
    isMixed = false;
    measure();
  }

  /** Takes in a peer's stamp. A node that was alone has mixed nothing, so its epoch begins now. */
  void hear(Stamp stamp, long now) {
    if (isBehind(stamp)) {
      enter(stamp.epoch(), now);
      isFounding = stamp.isFounding();
    } else if (isAlone) {
      rewind(now);
      isFounding = stamp.epoch() != epoch || stamp.isFounding();
    }
    if (stamp.epoch() == epoch) {
      Pace pace = Objects.requireNonNullElse(stamp.pace(), wish);
      if (pace.length() > longest.length() || (stamp.isMixed() && !isMixed)) {
        longest = pace.length() > longest.length() ? pace : longest;
        isMixed |= stamp.isMixed();
        measure();
      }
      long unit = pace.cycle() / AGE_UNITS;
      long began = now - Math.min(stamp.age(), (length - 1) / unit) * unit;
      if (began < startedAt) {
        startedAt = began;
      }
    }
    isAlone = false;
    hasHeard = true;
    heardAt = stamp.sitsOut() ? heardAt : now;
  }

  private void measure() {
    length = Math.max(Math.max(longest.length(), longestBefore), shortest());
  }

  /** Nodes of release 0.1.0 do not tell what they want, so shorter epochs are theirs to end. */
  private long shortest() {
    return isMixed() ? AveragingSettings.DEFAULT_EPOCH * wish.cycle() : 0;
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
    return ticks >= 2 * cycles / 3 && now - startedAt <= length + length / 3;
  }

  private boolean isWithin(long now, int firstCycles) {
    return now - startedAt <= Math.max(2, firstCycles) * wish.cycle();
  }
}
