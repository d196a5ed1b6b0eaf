package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Handover;
import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Layout;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One node's way through the epochs. It begins each from fresh inputs, or sits it out if it comes
 * too late; and it publishes each that it ran to the end, or else takes a partner's outcome.
 */
public final class Epochs {
  /** The application's side: its inputs and queries, and where outcomes go. */
  public interface Client extends Contributor.Source {
    /** Returns the queries that this node asks. */
    List<Query> queries();

    void onOutcome(Outcome outcome);
  }

  private final ProtocolContext context;
  private final Client client;
  private final Runnable onBegin;
  private final EpochClock clock;
  private final Promise<@Nullable Void> ready;

  private Contributor self;
  private volatile @Nullable Tally tally;
  private volatile @Nullable Outcome outcome;
  private volatile boolean hasJoined;
  private @Nullable Delta lastDelta;
  private @Nullable Delta deltaBefore;

  Epochs(ProtocolContext context, int cycles, Client client, Runnable onBegin) {
    this.context = context;
    this.client = client;
    this.onBegin = onBegin;
    this.clock = new EpochClock(context.timing().cycle().toNanos(), cycles, context.nanoTime());
    this.ready = context.promise("joining");
    this.self = new Contributor(client, context.random().nextLong());
    this.tally = Tally.first(self);
    joinIf(!context.expectsPeers());
  }

  /** Any thread. */
  public CompletableFuture<Void> ready() {
    return ready.future();
  }

  /** Returns the running tally, if this node takes part in a cluster's epoch. Any thread. */
  public @Nullable Tally running() {
    return hasJoined ? tally : null;
  }

  /** Returns the latest outcome, if any. Any thread. */
  public @Nullable Outcome outcome() {
    return outcome;
  }

  public long number() {
    return clock.epoch();
  }

  /** Starts a query in the running epoch, and returns false if there is no room for it. */
  public boolean ask(Query query) {
    refreshIfAlone();
    Tally before = tally;
    if (before == null) {
      return true;
    }
    Tally after = before.with(query, Column.ASKED | punctuality(), self);
    tally = after;
    return after.read(query) != null;
  }

  boolean isAlone() {
    return clock.isAlone();
  }

  Stamp stamp(long now) {
    return clock.stamp(now, lacksOutcome());
  }

  /** Returns whether the queries are bulky, and the last exchange left them as they were. */
  boolean isWorthAbridging(Tally mine) {
    Layout layout = mine.layout();
    return layout.isBulky() && deltaBefore != null && layout.hasQueriesOf(deltaBefore.layout());
  }

  /** Returns a tally that knows all that a partner's layout does. */
  Tally adopt(Tally mine, Layout theirs) {
    return mine.adopt(theirs, self);
  }

  /** Ends an exchange: the responder adds the delta, and the initiator subtracts it. */
  void move(Tally mine, int sign, Delta delta) {
    tally = mine.plus(sign, delta);
    deltaBefore = lastDelta;
    lastDelta = delta;
  }

  void onCycle(long now) {
    joinIf(!hasJoined && !context.expectsPeers());
    keepTime(now);
    clock.tick();
    refreshIfAlone();
  }

  /** Begins the next epoch if it is due. A node that awaits its cluster stays in its first. */
  void keepTime(long now) {
    if (!hasJoined) {
      clock.rewind(now);
    } else if (now >= clock.endsAt()) {
      finish(clock.endsAt(), now);
      clock.advance(now);
      begin(clock.admitsMembers(now));
    }
  }

  /** Follows a partner into its epoch, or lets a node that was alone into the present one. */
  void hear(Stamp stamp, long now) {
    boolean wasAlone = clock.isAlone();
    boolean wasBehind = clock.isBehind(stamp);
    if (wasBehind && !wasAlone) {
      finish(now, now);
    }
    clock.hear(stamp, now);
    if (wasAlone) {
      begin(clock.admitsNewcomers(now));
    } else if (wasBehind) {
      begin(clock.admitsMembers(now));
    }
    joinIf(true);
  }

  /** Returns the last epoch's outcome for a partner; what a node found alone is of no use to it. */
  @Nullable Handover handover(long now) {
    Outcome last = outcome;
    return last == null || lacksOutcome() || clock.isFounding()
        ? null
        : new Handover(stamp(now), last.tally(), last.gap());
  }

  void takeOver(Handover handover) {
    if (lacksOutcome()) {
      long endedAt = clock.startedAt();
      publish(new Outcome(clock.epochBefore(), endedAt, handover.tally(), handover.gap(), null));
    }
  }

  private boolean lacksOutcome() {
    Outcome last = outcome;
    return last == null || last.epoch() != clock.epochBefore();
  }

  /** A query goes on for one epoch after the last in which some node asked it. */
  private void begin(boolean takesPart) {
    Tally before = tally;
    onBegin.run();
    lastDelta = null;
    deltaBefore = null;
    self = new Contributor(client, context.random().nextLong());
    Tally next = Tally.first(self);
    for (Column column : before == null ? List.<Column>of() : before.layout().columns()) {
      if (column.is(Column.ASKED)) {
        next = next.with(column.query(), punctuality(), self);
      }
    }
    for (Query query : client.queries()) {
      next = next.with(query, Column.ASKED | punctuality(), self);
    }
    tally = takesPart ? next : null;
  }

  private int punctuality() {
    return clock.admitsQueries(context.nanoTime()) ? Column.ON_TIME : 0;
  }

  /** A node that is alone has mixed nothing, so it can take up a new input at once. */
  private void refreshIfAlone() {
    if (clock.isAlone() && self.inputs() != client.inputs()) {
      begin(true);
    }
  }

  private void finish(long endedAt, long now) {
    Tally last = tally;
    if (last == null || !clock.wasRunThrough(now)) {
      context.counter("aggregation.epochs-missed").increment();
      return;
    }
    Delta none = Delta.none(last.layout());
    Delta gap =
        (lastDelta == null ? none : lastDelta)
            .largest(deltaBefore == null ? none : deltaBefore, last.layout());
    publish(new Outcome(clock.epoch(), endedAt, last, gap, self.inputs()));
  }

  private void publish(Outcome finished) {
    outcome = finished;
    client.onOutcome(finished);
  }

  private void joinIf(boolean isInCluster) {
    if (isInCluster && !hasJoined) {
      hasJoined = true;
      ready.complete(null);
    }
  }
}
