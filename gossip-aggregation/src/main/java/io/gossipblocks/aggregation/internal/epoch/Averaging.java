package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Handover;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.mass.Column;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Push-pull averaging with the retried delta, restarted in epochs. Each cycle a node sends its
 * tally to a random peer. The peer adds half of the difference to its own, and remembers and
 * answers that delta; the initiator asks until it has the answer, and subtracts it once. So loss,
 * repetition and overlap keep the total.
 */
public final class Averaging {
  /** The application's side: its inputs and queries, and where outcomes go. */
  public interface Client extends Contributor.Source {
    /** Returns the queries that this node asks. */
    List<Query> queries();

    void onOutcome(Outcome outcome);
  }

  /** How many more partners a node tries in a cycle in which it is refused. */
  private static final int SPARE_PARTNERS = 2;

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final Client client;
  private final Channel<Message> channel;
  private final EpochClock clock;
  private final Exchanges exchanges;
  private final DeltaLog answered;
  private final Promise<@Nullable Void> ready;

  private Contributor self;
  private volatile @Nullable Tally tally; // Null while this node sits the epoch out.
  private volatile @Nullable Outcome outcome;
  private volatile boolean hasJoined;
  private @Nullable Delta lastDelta;
  private @Nullable Delta deltaBefore;
  private int sparePartners;

  public Averaging(ProtocolContext context, Options options, Client client) {
    this.context = context;
    this.peers = options.peers();
    this.client = client;
    this.channel = context.channel(options.name(), MessageFormat.INSTANCE, this::onMessage);
    this.clock =
        new EpochClock(context.timing().cycle().toNanos(), options.epoch(), context.nanoTime());
    this.exchanges = new Exchanges(context, this::request);
    this.answered = new DeltaLog(options.deltaMemory());
    this.ready = context.promise("joining");
    this.self = new Contributor(client, context.random().nextLong());
    this.tally = Tally.first(self);
    joinIfFounder();
    context.every(context.timing().cycle(), this::onCycle);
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

  public long epoch() {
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

  private void onCycle() {
    long now = context.nanoTime();
    joinIfFounder();
    keepTime(now);
    clock.tick();
    refreshIfAlone();
    sparePartners = SPARE_PARTNERS;
    if (!exchanges.shouldWait(now)) {
      exchange(now);
    }
  }

  /** A node that is alone only probes: if it cannot hear answers, it must move no mass. */
  private void exchange(long now) {
    Optional<Peer> partner = peers.sample();
    if (partner.isPresent() && (tally == null || clock.isAlone())) {
      channel.send(partner.get(), new Request(stamp(now), exchanges.newId(), null));
    } else if (partner.isPresent()) {
      exchanges.open(partner.get(), now);
    }
  }

  /**
   * A repeat carries the present tally, which is the better one if the first request was lost. It
   * is never abridged, so whoever cannot restore an abridged message just waits for the repeat.
   */
  private void request(Peer partner, long id, boolean isRepeat) {
    Tally mine = tally;
    if (isRepeat) {
      context.counter("aggregation.retries").increment();
    } else if (mine != null
        && deltaBefore != null
        && mine.layout().isWorthAbridging(deltaBefore.layout())) {
      mine = mine.abridged();
    }
    channel.send(partner, new Request(stamp(context.nanoTime()), id, mine));
  }

  private void onMessage(Peer from, Message message) {
    long now = context.nanoTime();
    keepTime(now);
    boolean wasAlone = clock.isAlone();
    hear(message.stamp(), now);
    boolean isCurrent = message.stamp().epoch() == clock.epoch();
    Tally mine = isCurrent ? tally : null;
    if (message instanceof Request request) {
      onRequest(from, request, mine, now);
      if (request.stamp().lacksOutcome() || !isCurrent) {
        handOver(now);
      }
    } else if (message instanceof Reply && wasAlone && tally != null) {
      exchanges.open(from, now);
    } else if (message instanceof Reply reply && mine != null) {
      onReply(from, reply, mine, now);
    } else if (message instanceof Handover handover && isCurrent && lacksOutcome()) {
      long endedAt = clock.startedAt();
      publish(new Outcome(clock.epochBefore(), endedAt, handover.tally(), handover.gap(), null));
    }
  }

  private void onRequest(Peer from, Request request, @Nullable Tally mine, long now) {
    Tally sent = request.tally();
    if (mine == null || sent == null) {
      channel.reply(new Reply(stamp(now), request.id(), null));
      return;
    }
    long key = DeltaLog.keyOf(from, request.id());
    Delta delta = answered.find(key);
    if (delta == null && answered.isFull()) {
      context.counter("aggregation.refused-full").increment();
    } else if (delta == null) {
      Tally theirs = sent.restored(mine);
      if (theirs == null) {
        return;
      }
      Tally merged = mine.adopt(theirs.layout(), self);
      delta = merged.halfWayTo(theirs);
      answered.add(key, delta);
      move(merged, 1, delta);
    }
    Delta answer = delta != null && sent.layout().isAbridged() ? delta.abridged() : delta;
    channel.reply(new Reply(stamp(now), request.id(), answer));
  }

  private void onReply(Peer from, Reply reply, Tally mine, long now) {
    Delta sent = reply.delta();
    if (sent == null) {
      if (exchanges.close(from, reply.id(), now) && sparePartners-- > 0) {
        exchange(now);
      }
      return;
    }
    Delta delta = sent.restored(mine);
    if (delta != null && exchanges.close(from, reply.id(), now)) {
      move(mine.adopt(delta.layout(), self), -1, delta);
    }
  }

  private void move(Tally mine, int sign, Delta delta) {
    tally = mine.plus(sign, delta);
    deltaBefore = lastDelta;
    lastDelta = delta;
  }

  /** Follows a partner into its epoch, or lets a node that was alone into the present one. */
  private void hear(Stamp stamp, long now) {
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
    join();
  }

  private void keepTime(long now) {
    if (!hasJoined) {
      clock.rewind(now);
    } else if (now >= clock.endsAt()) {
      finish(clock.endsAt(), now);
      clock.advance(now);
      begin(clock.admitsMembers(now));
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

  /** A query goes on for one epoch after the last in which some node asked it. */
  private void begin(boolean takesPart) {
    Tally before = tally;
    exchanges.clear();
    answered.clear();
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

  /** A node that is alone has mixed nothing, so it can take up a new input at once. */
  private void refreshIfAlone() {
    if (clock.isAlone() && self.inputs() != client.inputs()) {
      begin(true);
    }
  }

  private int punctuality() {
    return clock.admitsQueries(context.nanoTime()) ? Column.ON_TIME : 0;
  }

  /** What a node found alone, before it founded a cluster, is of no use to the others. */
  private void handOver(long now) {
    Outcome last = outcome;
    if (last != null && !lacksOutcome() && !clock.isFounding()) {
      channel.reply(new Handover(stamp(now), last.tally(), last.gap()));
    }
  }

  private boolean lacksOutcome() {
    Outcome last = outcome;
    return last == null || last.epoch() != clock.epochBefore();
  }

  private Stamp stamp(long now) {
    return clock.stamp(now, lacksOutcome());
  }

  private void joinIfFounder() {
    if (!hasJoined && !context.expectsPeers()) {
      join();
    }
  }

  private void join() {
    if (!hasJoined) {
      hasJoined = true;
      ready.complete(null);
    }
  }
}
