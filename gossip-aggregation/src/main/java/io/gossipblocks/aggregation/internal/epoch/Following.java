package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.OfChanges;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.epoch.Progress.Changed;
import io.gossipblocks.aggregation.internal.mass.Changes;
import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows inputs that change within an epoch. A node whose input changes by d adds d to a second
 * tally, which is averaged like the epoch's own; the sum of the two is the present mean. That tally
 * does not exist until some input changes, so steady inputs cost nothing.
 *
 * <p>The changes since an epoch's start are averaged well into the next, until that has settled and
 * can take over. The two add up only if the same nodes are in both, so there is no following beside
 * nodes of release 0.1.0.
 */
final class Following {
  /** The changes of the last epoch outlive the time that the next needs by this many cycles. */
  private static final int OVERLAP = 8;

  /** Every node gets this many cycles to read a complete extreme before it may begin anew. */
  private static final int READING = 3;

  private final ProtocolContext context;
  private final Channel<Message> channel;
  private final Epochs epochs;
  private final EpochClock clock;
  private final int deltaMemory;
  private final boolean follows;
  private volatile @Nullable Lane present;
  private volatile @Nullable Lane last;

  Following(
      ProtocolContext context,
      Channel<Message> channel,
      Epochs epochs,
      int deltaMemory,
      boolean follows) {
    this.context = context;
    this.channel = channel;
    this.epochs = epochs;
    this.clock = epochs.clock();
    this.deltaMemory = deltaMemory;
    this.follows = follows;
  }

  /** Learns that an epoch begins; what was gathered so far goes on only if that is the next. */
  void onBegin(boolean isNext) {
    drop(last);
    last = isNext ? present : null;
    if (!isNext) {
      drop(present);
    }
    present = null;
  }

  private static void drop(@Nullable Lane lane) {
    if (lane != null) {
      lane.averaging.close();
      lane.averaging.abandon();
    }
  }

  /** Puts in what has changed, and exchanges with the cycle's partner. */
  void onCycle(@Nullable Peer partner, long now) {
    if (clock.isMixed() || clock.isAlone()) {
      onBegin(false);
      return;
    }
    Outcome outcome = epochs.outcome();
    Lane earlier = lane(true, now);
    if (earlier == null) {
      drop(last);
    } else if (outcome != null && outcome.epoch() == earlier.epoch) {
      earlier.take(earlier.changes.corrected(earlier.tally(), outcome.tally().layout()));
    }
    Lane later = lane(false, now);
    Tally running = epochs.running();
    if (later != null && running != null) {
      long lifetime = millis(epochs.settling() + READING * clock.wish().cycle());
      Tally corrected = later.changes.corrected(later.tally(), running.layout());
      later.take(later.changes.renewed(corrected, running.layout(), later.age(now), lifetime));
    }
    for (Lane lane : Arrays.asList(earlier, later)) {
      if (lane != null && !lane.tally().layout().columns().isEmpty()) {
        lane.noteLeader(now);
        if (partner != null && !lane.averaging.shouldWait(now)) {
          lane.averaging.open(partner, now);
        }
      }
    }
  }

  void onMessage(Peer from, OfChanges message, long now) {
    long epoch = (message.stamp().epoch() - (message.isOfLastEpoch() ? 1 : 0)) & Long.MAX_VALUE;
    boolean isKnown = epoch == clock.epoch() || epoch == clock.epochBefore();
    Lane lane = isKnown ? lane(epoch != clock.epoch(), now) : null;
    if (message.exchange() instanceof Request request) {
      if (lane != null) {
        lane.averaging.onRequest(from, request, now);
      } else {
        // Under the sender's own stamp, a refusal finds its way whatever the epoch is here.
        channel.reply(
            new OfChanges(message.isOfLastEpoch(), new Reply(request.stamp(), request.id(), null)));
      }
    } else if (message.exchange() instanceof Reply reply && lane != null) {
      lane.averaging.onReply(from, reply, now);
    }
  }

  /** Gathers an extreme anew, since a node that it names is leaving. */
  void restart(Query query, long now) {
    Lane lane = lane(false, now);
    if (lane != null) {
      lane.take(lane.changes.restarted(lane.tally(), query, lane.age(now)));
    }
  }

  /** Returns the leader that was last found anew, if any. */
  @Nullable Column leader() {
    Lane later = present;
    Lane earlier = last;
    return later != null && later.leader != null
        ? later.leader
        : earlier == null ? null : earlier.leader;
  }

  /** Returns whether that was in the running epoch. */
  boolean hasNewLeader() {
    Lane later = present;
    return later != null && later.leader != null;
  }

  /** Any thread. */
  List<Changed> changes(long now) {
    return Stream.of(present, last)
        .filter(Objects::nonNull)
        .map(lane -> lane.changed(now))
        .toList();
  }

  /** Returns the changes of this epoch or the last, or null if they are not being averaged. */
  private @Nullable Lane lane(boolean isLast, long now) {
    long overlap = epochs.settling() + OVERLAP * clock.wish().cycle();
    if (clock.isMixed()
        || clock.isAlone()
        || epochs.isLeaving()
        || (isLast && now - clock.startedAt() > overlap)) {
      return null;
    }
    if (isLast && last == null) {
      last = new Lane(clock.epochBefore(), epochs.selfBefore(), epochs.startedBefore());
    } else if (!isLast && present == null) {
      present = new Lane(clock.epoch(), epochs.self(), clock.startedAt());
    }
    return isLast ? last : present;
  }

  private static long millis(long nanos) {
    return TimeUnit.NANOSECONDS.toMillis(nanos);
  }

  /** The changes since one epoch's start. */
  private final class Lane implements PushPullAveraging.Subject {
    private final long epoch;
    private final long startedAt;
    private final Changes changes;
    private final PushPullAveraging averaging;
    private @Nullable Column leader;

    Lane(long epoch, Contributor self, long startedAt) {
      this.epoch = epoch;
      this.startedAt = startedAt;
      this.changes = new Changes(self, follows);
      this.averaging = new PushPullAveraging(context, channel, deltaMemory, this, changes);
      averaging.begin(changes, Tally.EMPTY);
    }

    @Override
    public Stamp stamp(long now) {
      return clock.stamp(now);
    }

    @Override
    public Message wrap(Message exchange) {
      return new OfChanges(epoch != clock.epoch(), exchange);
    }

    Tally tally() {
      return Objects.requireNonNull(averaging.tally());
    }

    long age(long now) {
      return millis(now - (epoch == clock.epoch() ? clock.startedAt() : startedAt));
    }

    @SuppressWarnings("ReferenceEquality") // What changes nothing returns the same tally.
    void take(Tally changed) {
      if (changed != tally()) {
        averaging.disturb(tally(), changed);
      }
    }

    Changed changed(long now) {
      Tally tally = tally();
      return new Changed(
          epoch, age(now), tally, averaging.gap(tally.layout()), changes.weight() > 0);
    }

    void noteLeader(long now) {
      Column column = tally().layout().column(Query.LEADER);
      if (column != null && Math.abs(age(now) - column.since()) >= millis(epochs.settling())) {
        leader = column;
      }
    }
  }
}
