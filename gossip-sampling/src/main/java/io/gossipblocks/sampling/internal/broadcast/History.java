package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Past;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The ids that have been seen, so that nothing is delivered twice, and those that never came.
 *
 * <p>A payload's age leaves out its time in transit, so on a slow network it circulates for much
 * longer than the retention, and its id must last longer still. That is cheap: a source's ids take
 * one range, and one more for each gap.
 *
 * <p>A source numbers its messages in the order of their birth. So once one of them is known to be
 * younger than this node, all later ones are owed to it. One that is still missing a retention and
 * a half after it became known is held by nobody, and has had time to arrive.
 */
final class History {
  private static final int USUAL_RETENTIONS = 100;
  private static final int LEAST_RETENTIONS = 3;
  private static final int RETENTIONS_TO_RECOUNT = 10;
  private static final long NEVER = Long.MAX_VALUE;

  private static final class Progress {
    // Once a message has arrived: the lowest that is known to exist, and when the latest came.
    long lowest = NEVER;
    long lowestBornAt;
    long arrivedAt;

    // What is owed to this node, as far as it knows.
    long owedFrom = NEVER;
    long owedTo = -1;

    // The gaps up to here are missed at that time.
    long dueTo;
    long dueAt = NEVER;

    /** Every gap within it has been reported. */
    @Nullable Range reported;
  }

  private final int capacity;
  private final long retention;
  private final long startedAt;
  private final IdSet seen = new IdSet();
  private final BoundedCache<Source, Progress> sources;

  /** The sources that may have gaps. */
  private final Map<Source, Progress> unsettled = new LinkedHashMap<>(2);

  private long unsureUntil;
  private boolean hasReportedGaps;

  /** Makes a history of at most {@code capacity} sources and as many ranges. */
  History(int capacity, Duration retention, long startedAt) {
    this.capacity = capacity;
    this.retention = retention.toNanos();
    this.startedAt = startedAt;
    this.sources =
        new BoundedCache<>(
            capacity,
            retention.multipliedBy(USUAL_RETENTIONS),
            (source, progress) -> {
              seen.remove(source.all());
              unsettled.remove(source);
            });
  }

  List<Range> unseen(Range range) {
    return seen.missing(range);
  }

  /** Returns how many of these there are from the first that is owed and has not come. */
  long lacking(Range range, long now) {
    Progress progress = sources.get(range.source(), now);
    long from = progress == null || progress.owedFrom == NEVER ? 0 : progress.owedFrom;
    List<Range> gaps =
        from > range.last()
            ? List.of()
            : unseen(range.part(Math.max(from, range.first()), range.last()));
    return gaps.isEmpty() ? 0 : range.last() - gaps.get(0).first() + 1;
  }

  /** Returns whether these unseen ids have all been reported as missed. */
  boolean isReported(Range range, long now) {
    Progress progress = sources.get(range.source(), now);
    Range reported = progress == null ? null : progress.reported;
    return reported != null && reported.first() <= range.first() && range.last() <= reported.last();
  }

  /** Returns the highest sequence number that has been seen of a source, or -1. */
  long highest(Source source) {
    return seen.highest(source);
  }

  /** Returns whether a range can be added, for which reported gaps and old sources give way. */
  boolean makeRoom(Range range, long now) {
    if (seen.size() >= capacity && hasReportedGaps) {
      hasReportedGaps = false;
      sources.forEach(now, (source, progress) -> closeReportedGaps(progress));
    }
    while ((seen.size() >= capacity && !seen.touches(range))
        || (sources.isFull(now) && !sources.contains(range.source(), now))) {
      if (!sources.forgetOldestIfAged(
          Duration.ofNanos(retention).multipliedBy(LEAST_RETENTIONS), now)) {
        return false;
      }
      // What others recount may have been here and be forgotten.
      unsureUntil = now + RETENTIONS_TO_RECOUNT * Math.min(retention, NEVER / 64);
    }
    return true;
  }

  /** Takes messages that have arrived, and returns whether they are owed to this node. */
  boolean add(Range range, long ageMillis, long now) {
    Progress progress = markSeen(range, now);
    lower(progress, range, ageMillis, now);
    progress.arrivedAt = now;
    return noteAge(progress, range, ageMillis, now);
  }

  /** Keeps ids from being used or delivered. */
  void burn(Range range, long now) {
    markSeen(range, now);
  }

  /** Learns that these ids exist. */
  void note(Range range, long now) {
    Progress progress = sources.get(range.source(), now);
    if (progress != null) {
      extend(progress, range);
    }
  }

  void note(Past past, long now) {
    Source source = past.ids().source();
    Progress progress = sources.get(source, now);
    if (now < unsureUntil) {
      note(past.ids(), now);
    } else if (progress != null) {
      if (progress.lowest != NEVER) {
        // A lost beginning is passed on, so that its news does not depend on the publisher alone.
        lower(progress, past.ids(), past.ageMillis(), now);
      }
      noteAge(progress, past.ids(), past.ageMillis(), now);
    } else if (isOwed(past.ageMillis(), now) && !sources.isFull(now)) {
      noteAge(renew(source, now), past.ids(), past.ageMillis(), now);
    }
  }

  /** Picks a few sources whose first messages have expired lately, to tell those who were away. */
  List<Past> recount(RandomGenerator random, long now) {
    List<Past> all = new ArrayList<>();
    sources.forEach(
        now,
        (source, progress) -> {
          if (progress.lowest != NEVER
              && now - progress.lowestBornAt >= retention
              && (now - progress.arrivedAt) / RETENTIONS_TO_RECOUNT < retention) {
            Range ids = source.all().part(progress.lowest, seen.highest(source));
            all.add(new Past(ids, TimeUnit.NANOSECONDS.toMillis(now - progress.lowestBornAt)));
          }
        });
    if (all.size() > Have.MAX_PAST) {
      Collections.rotate(all, random.nextInt(all.size()));
    }
    return List.copyOf(all.subList(0, Math.min(all.size(), Have.MAX_PAST)));
  }

  /** Returns the ids that have become missed for good since the last call. */
  List<Range> collectMissed(long now) {
    sources.expire(now);
    List<Range> missed = new ArrayList<>();
    for (var each = unsettled.entrySet().iterator(); each.hasNext(); ) {
      Map.Entry<Source, Progress> entry = each.next();
      Source source = entry.getKey();
      Progress progress = entry.getValue();
      if (now >= progress.dueAt) {
        missed.addAll(gaps(source, progress, progress.dueTo));
        Range before = progress.reported;
        long to = Math.max(progress.dueTo, before == null ? -1 : before.last());
        progress.reported = source.all().part(progress.owedFrom, to);
        progress.dueAt = NEVER;
        hasReportedGaps = true;
      }
      if (gaps(source, progress, progress.owedTo).isEmpty()) {
        progress.dueAt = NEVER;
        each.remove();
      } else if (progress.dueAt == NEVER) {
        progress.dueTo = progress.owedTo;
        progress.dueAt = now + retention + retention / 2;
      }
    }
    return missed;
  }

  private List<Range> gaps(Source source, Progress progress, long to) {
    if (progress.owedFrom > to) {
      return List.of();
    }
    List<Range> gaps = seen.missing(source.all().part(progress.owedFrom, to));
    return progress.reported == null ? gaps : IdSet.of(List.of(progress.reported)).missing(gaps);
  }

  private void closeReportedGaps(Progress progress) {
    if (progress.reported != null) {
      seen.add(progress.reported);
    }
  }

  private static void lower(Progress progress, Range range, long ageMillis, long now) {
    if (range.first() < progress.lowest) {
      progress.lowest = range.first();
      progress.lowestBornAt = now - TimeUnit.MILLISECONDS.toNanos(ageMillis);
    }
  }

  private boolean noteAge(Progress progress, Range range, long ageMillis, long now) {
    boolean isOwed = isOwed(ageMillis, now);
    if (isOwed && range.first() < progress.owedFrom) {
      progress.owedFrom = range.first();
      unsettled.put(range.source(), progress);
    }
    extend(progress, range);
    return isOwed;
  }

  private void extend(Progress progress, Range range) {
    if (range.last() > progress.owedTo) {
      progress.owedTo = range.last();
      unsettled.put(range.source(), progress);
    }
  }

  /** What is older than this installation may have been delivered to an earlier one. */
  private boolean isOwed(long ageMillis, long now) {
    return ageMillis <= TimeUnit.NANOSECONDS.toMillis(now - startedAt);
  }

  private Progress markSeen(Range range, long now) {
    Progress progress = renew(range.source(), now);
    seen.add(range);
    return progress;
  }

  private Progress renew(Source source, long now) {
    sources.expire(now);
    Progress progress = Objects.requireNonNullElseGet(sources.get(source, now), Progress::new);
    sources.put(source, progress, now);
    return progress;
  }
}
