package io.gossipblocks.aggregation.internal.answer;

import io.gossipblocks.aggregation.internal.epoch.Outcome;
import io.gossipblocks.aggregation.internal.epoch.Progress;
import io.gossipblocks.aggregation.internal.epoch.Progress.Changed;
import io.gossipblocks.aggregation.internal.epoch.Progress.Running;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Reading;
import io.gossipblocks.aggregation.internal.mass.Sums;
import io.gossipblocks.aggregation.internal.mass.Tally;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of all that a node has gathered is a question's current value. It reads the last
 * epoch with the changes since, until the running one has settled; and it never goes back.
 */
final class CurrentValue<T> {
  /** A value is shown if the last partners were no further off than this. */
  private static final double AGREED = 0.01;

  /** That is good enough, for a while, once the shown value is {@link #FAR} times as far off. */
  private static final double ROUGHLY_AGREED = 0.05;

  private static final double FAR = 5;

  /** A change that moves the value further than this, to a third or threefold, is a leap. */
  private static final double LEAP = 2.0 / 3;

  /**
   * With steady inputs, a rougher value replaces a finer one only this many times its noise away.
   */
  private static final double SIGNIFICANT = 3;

  private final Question<T> question;
  private final @Nullable Query query;
  private @Nullable Tally shown;
  private long shownEpoch;
  private long shownSince;
  private double shownNoise = 1;
  private long movingUntil;
  private @Nullable Tally leap;
  private long leapAt;

  /** The running epoch, once it has been seen to have settled. */
  private @Nullable Object settled;

  private long settledAt;
  private @Nullable Smoothing unsettled;

  CurrentValue(Question<T> question) {
    this.question = question;
    this.query = question.query();
  }

  /** Returns the tally from which the value is read, which stays one object until that changes. */
  @SuppressWarnings("ReferenceEquality") // The identity is there to be compared.
  @Nullable Tally update(Progress progress) {
    Running running = progress.running();
    if (running != null && running.hasSettled(query) && settled != running.identity()) {
      settledAt = progress.now();
      settled = running.identity();
    }
    Running trusted = running != null && settled == running.identity() ? running : null;
    Outcome last = progress.outcome();
    boolean isLastUsable =
        last != null
            && (question.isAnsweredBy(last) || (shown != null && shownEpoch == last.epoch()))
            && isNotOlder(progress, last.epoch());
    if (last != null && isLastUsable && shown == null) {
      show(last.tally(), last.epoch(), 0, 1);
    }
    if (query != null && !query.kind().isLinear()) {
      gather(progress, query, trusted, isLastUsable ? last : null);
    } else if (trusted != null) {
      correct(progress, progress.epoch(), trusted.tally(), trusted.gap(), trusted.miscount());
    } else if (last != null && isLastUsable) {
      correct(
          progress, last.epoch(), last.tally(), last.gap(), last.tally().disagreement(last.gap()));
    }
    return shown;
  }

  private boolean isNotOlder(Progress progress, long epoch) {
    return shown == null
        || epoch == progress.epoch()
        || (progress.isLast(epoch) && shownEpoch != progress.epoch());
  }

  /** Adds the changes to an epoch's sums, and shows that if the last partners agreed. */
  private void correct(Progress progress, long epoch, Tally base, Delta gap, double miscount) {
    Changed changed = progress.since(epoch);
    boolean hasChanged =
        query != null
            && changed != null
            && changed.hasNumbers()
            && changed.tally().read(query) != null;
    // While changes keep the value from standing still, a young count would only add its noise.
    Outcome last = progress.outcome();
    boolean keepsCount =
        hasChanged
            && last != null
            && Question.apart(last.tally().size(), base.size()) < miscount / 2;
    // Both sides are tried, since a count that is clamped at zero hides a gap on one.
    Tally[] sides = new Tally[3];
    for (int side = -1; side <= 1; side++) {
      Tally count = last != null && keepsCount ? last.tally() : base.miscounted(side * miscount);
      Tally sums = question.withCount(count, base.plus(2 * side, gap));
      sides[side + 1] =
          query != null && changed != null && hasChanged
              ? Sums.corrected(sums, changed.tally().plus(2 * side, changed.gap()), query)
              : sums;
    }
    Tally own = sides[1];
    Tally partner = sides[2];
    double noise =
        query != null && hasChanged && Sums.isOverdrawn(own, query)
            ? 1
            : Math.max(question.distance(own, sides[0]), question.distance(own, partner));
    double moved = shown == null ? 1 : question.distance(own, shown);
    if (hasChanged && noise <= ROUGHLY_AGREED && moved > Math.max(AGREED, FAR * noise)) {
      movingUntil = progress.now() + progress.settling();
    }
    if (noise <= (progress.now() < movingUntil ? ROUGHLY_AGREED : AGREED)) {
      unsettled = null;
      if (hasChanged
          && shown != null
          && moved > LEAP
          && !hasGrown(own)
          && !hasLasted(own, progress)) {
        return;
      }
      leap = null;
      if (shown == null
          || hasChanged
          || noise <= shownNoise
          || moved > Math.max(SIGNIFICANT * noise, hiddenNoise(progress, epoch))) {
        show(own, epoch, 0, noise);
      }
      shownEpoch = epoch;
      return;
    }
    if (unsettled == null) {
      unsettled = new Smoothing(progress.now(), null);
    }
    unsettled.add(own, question.withCount(own, partner));
    if (progress.now() - unsettled.startedAt() >= progress.settling()) {
      if (unsettled.isSteady() || hasGrown(unsettled.mean())) {
        show(unsettled.mean(), epoch, 0, 1);
      }
      unsettled = new Smoothing(progress.now(), unsettled);
    }
  }

  /**
   * Returns how far off a young epoch can be although the last partners agree, as they do by chance
   * among few nodes. It shrinks a hundredfold in a settling time.
   */
  private double hiddenNoise(Progress progress, long epoch) {
    double age = (double) (progress.now() - settledAt) / progress.settling();
    return epoch == progress.epoch() ? ROUGHLY_AGREED * Math.pow(0.01, age) : 0;
  }

  /** A number that moves away from zero cannot overshoot the inputs, as one that shrinks can. */
  private boolean hasGrown(Tally next) {
    return question.valueIn(shown).orElse(null) instanceof Number before
        && question.valueIn(next).orElse(null) instanceof Number after
        && (after.doubleValue() - before.doubleValue()) * before.doubleValue() >= 0;
  }

  /**
   * A few partners can agree by chance on a value that is far outside the inputs, but not for long.
   */
  private boolean hasLasted(Tally own, Progress progress) {
    if (leap == null || question.distance(own, leap) > 2 * ROUGHLY_AGREED) {
      leap = own;
      leapAt = progress.now();
    }
    return progress.now() - leapAt >= progress.settling() / 4;
  }

  /**
   * Shows the latest gathering that has heard from all nodes. One that has not may still know a new
   * extreme, which is true at once.
   */
  private void gather(
      Progress progress, Query gathered, @Nullable Running trusted, @Nullable Outcome last) {
    if (last != null) {
      offer(progress, last.tally(), last.epoch(), 0);
    }
    if (trusted != null) {
      offer(progress, trusted.tally(), progress.epoch(), 0);
    }
    for (int i = progress.changes().size() - 1; i >= 0; i--) {
      Changed changed = progress.changes().get(i);
      Reading anew = changed.tally().read(gathered);
      Tally before = shown;
      Reading old = before == null ? null : before.read(gathered);
      if (anew == null || before == null || old == null) {
        continue;
      }
      long since = anew.column().since();
      if (!progress.isComplete(changed, anew.column())) {
        boolean isNews =
            !gathered.kind().isDistribution() && isLater(progress, changed.epoch(), since);
        shown = isNews ? Sums.merged(before, old, anew) : before;
      } else if (changed.hasNumbers() || !gathered.kind().isDistribution()) {
        offer(progress, Sums.counted(before, anew), changed.epoch(), since);
      }
    }
  }

  private void offer(Progress progress, Tally tally, long epoch, long since) {
    if (isLater(progress, epoch, since)) {
      show(tally, epoch, since, 0);
    }
  }

  private boolean isLater(Progress progress, long epoch, long since) {
    return isNotOlder(progress, epoch) && (epoch != shownEpoch || since >= shownSince);
  }

  private void show(Tally tally, long epoch, long since, double noise) {
    shown = tally;
    shownEpoch = epoch;
    shownSince = since;
    shownNoise = noise;
  }
}
