package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Bequest;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.mass.Contributor;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Entrant;
import io.gossipblocks.aggregation.internal.mass.Layout;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Prefetchable;
import io.gossipblocks.api.internal.Prefetcher;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Push-pull averaging. Each cycle a node and a random peer both move to the mean of their two
 * tallies. The variance over all nodes shrinks by about 0.3 a cycle, whatever their number.
 *
 * <p>The total, in which each tally counts by its node's weight, never changes, so all tallies tend
 * to the true mean. The peer adds its part of the difference to its own tally, and remembers and
 * answers that delta; the initiator asks until it has the answer, and subtracts it once. So loss,
 * repetition and overlap keep the total. A node that leaves hands on its tally and its weight. What
 * a crash takes with it is mended by {@link Epochs}.
 *
 * <p>Source: Jelasity, Montresor and Babaoglu, "Gossip-based aggregation in large dynamic networks"
 * (2005). The retried delta and the weights are additions.
 */
final class PushPullAveraging implements Exchanges.Source, Prefetchable {
  /** Says which tally a message is about. */
  interface Subject {
    Stamp stamp(long now);

    default Message wrap(Message exchange) {
      return exchange;
    }
  }

  private static final int TELLING_REPEATS = 3;

  private final ProtocolContext context;
  private final Channel<Message> channel;
  private final Subject subject;
  private final Exchanges exchanges;
  private final DeltaLog answered;
  private Entrant self;

  /** That of {@link #self}; reading it here spares each exchange a cache miss. */
  private int weight;

  private long lastPartner;
  private int repeats;
  private boolean isClosed;
  private volatile @Nullable Tally tally;
  private volatile @Nullable Delta lastDelta;
  private volatile @Nullable Delta deltaBefore;
  private volatile long grownAt;

  PushPullAveraging(
      ProtocolContext context,
      Channel<Message> channel,
      int deltaMemory,
      Subject subject,
      Entrant self) {
    this.context = context;
    this.channel = channel;
    this.subject = subject;
    this.self = self;
    this.exchanges = new Exchanges(context, channel, this);
    this.answered = new DeltaLog(deltaMemory);
  }

  @Override
  public void prefetch(Prefetcher ahead, @Nullable Object message) {
    ahead.follow(exchanges, null);
    if (message instanceof Request request) {
      ahead.fetch(request.stamp());
      ahead.follow(tally, request.tally());
      ahead.follow(request.tally(), tally);
      ahead.follow(answered, null);
      return;
    }
    ahead.follow(context.peerStates(), null);
    Delta delta = null;
    if (message instanceof Reply reply) {
      delta = reply.delta();
      ahead.fetch(reply.stamp());
      ahead.follow(delta, tally);
    }
    ahead.follow(tally, delta);
  }

  /** Forgets all, and starts from a tally; with none, the node takes no part. */
  void begin(Entrant entrant, @Nullable Tally first) {
    exchanges.clear();
    answered.clear();
    self = entrant;
    weight = entrant.weight();
    lastDelta = null;
    deltaBefore = null;
    grownAt = context.nanoTime();
    tally = first;
  }

  /** Any thread. */
  @Nullable Tally tally() {
    return tally;
  }

  /** Returns when a query was last added. Any thread. */
  long grownAt() {
    return grownAt;
  }

  /** Returns the largest amounts of the last two exchanges. Any thread. */
  Delta gap(Layout layout) {
    Delta none = Delta.none(layout);
    return Objects.requireNonNullElse(lastDelta, none)
        .largest(Objects.requireNonNullElse(deltaBefore, none), layout);
  }

  /** Returns how far the last two partners were off in the count; 1 before two. Any thread. */
  double disagreement(Tally mine) {
    Delta last = lastDelta;
    Delta before = deltaBefore;
    return last == null || before == null
        ? 1
        : Math.max(mine.disagreement(last), mine.disagreement(before));
  }

  /** Takes a tally that has more queries or flags. */
  void grow(Tally before, Tally after) {
    if (after.layout().columns().size() > before.layout().columns().size()) {
      grownAt = context.nanoTime();
    }
    tally = after;
  }

  /** Takes a tally with changed inputs, which is as far from its partners as it has moved. */
  void disturb(Tally before, Tally after) {
    Delta moved = Delta.between(before, after);
    Delta last = lastDelta;
    lastDelta = last == null ? moved : last.largest(moved, after.layout());
    tally = after;
  }

  /** Opens and accepts no more exchanges; those under way can still end. */
  void close() {
    isClosed = true;
  }

  /** Gives up the exchanges under way. */
  void abandon() {
    exchanges.clear();
  }

  /** Returns whether an exchange that was opened after some time still awaits its answer. */
  boolean isWaitingSince(long time) {
    return exchanges.hasOpenSince(time);
  }

  boolean shouldWait(long now) {
    return exchanges.shouldWait(now);
  }

  void open(Peer partner, long now) {
    if (!isClosed) {
      exchanges.open(partner, now);
    }
  }

  void probe(Peer partner, long now) {
    channel.send(partner, new Request(subject.stamp(now), exchanges.newId(), null));
  }

  /**
   * A repeat carries the present tally, which is the better one if the first request was lost. It
   * is never abridged, so whoever cannot restore an abridged message just waits for the repeat.
   */
  @Override
  public Message request(long id, boolean isRepeat) {
    Tally mine = tally;
    if (isRepeat) {
      context.counter("aggregation.retries").increment();
    } else if (mine != null && isWorthAbridging(mine.layout())) {
      mine = mine.abridged();
    }
    return subject.wrap(new Request(subject.stamp(context.nanoTime()), id, mine, weight));
  }

  /** Returns whether the queries are bulky, and the last exchange left them as they were. */
  private boolean isWorthAbridging(Layout layout) {
    Delta before = layout.isBulky() ? deltaBefore : null;
    return before != null && layout.hasQueriesOf(before.layout());
  }

  void onRequest(Peer from, Request request, long now) {
    Tally mine = tally;
    Tally sent = request.tally();
    if (mine == null || sent == null) {
      reply(request, null, now);
      return;
    }
    long key = DeltaLog.keyOf(from, request.id());
    Delta delta = answered.find(key);
    if (delta != null && mayStillBeQueued(from, request)) {
      return;
    }
    if (delta == null && answered.isFull()) {
      context.counter("aggregation.refused-full").increment();
    } else if (delta == null && !isClosed) {
      Tally theirs = sent.restored(mine);
      if (theirs == null) {
        return;
      }
      Tally merged = adopt(mine, theirs.layout());
      // Two requests that cross would each move half way, and so only swap the values.
      boolean yields = exchanges.isOpenWith(from) && context.self().id() < from.id();
      double own = weight;
      double part = own * request.weight() / Math.max(1, own + request.weight());
      delta = merged.towards(theirs, yields ? 0 : part);
      answered.add(key, delta);
      move(merged, 1, delta, part > 0 && isTelling(from));
    }
    reply(request, delta != null && sent.layout().isAbridged() ? delta.abridged() : delta, now);
  }

  /**
   * Copies of an answer that still waits here would keep the queue full. Messages in pieces are
   * nearly always under way when some are lost, and the runtime bounds their repeats itself.
   */
  private boolean mayStillBeQueued(Peer from, Request request) {
    return channel.isUnderway(from)
        && MessageFormat.INSTANCE.sizeOf(subject.wrap(request)) <= channel.maxUnsplitBytes();
  }

  private void reply(Request request, @Nullable Delta delta, long now) {
    channel.reply(subject.wrap(new Reply(subject.stamp(now), request.id(), delta)));
  }

  /** Returns whether it is a refusal, after which another partner may be tried. */
  boolean onReply(Peer from, Reply reply, long now) {
    Tally mine = tally;
    Delta sent = reply.delta();
    if (mine == null || sent == null) {
      return exchanges.close(from, reply.id(), now);
    }
    Delta delta = sent.restored(mine);
    if (delta != null && exchanges.close(from, reply.id(), now)) {
      move(adopt(mine, delta.layout()), -1, delta, isTelling(from));
    }
    return false;
  }

  /** Takes on, once, the tally and the weight of a node that leaves. */
  void inherit(Peer from, Bequest bequest, Contributor heir) {
    if (!hasInherited(from, bequest)) {
      answered.mark(~DeltaLog.keyOf(from, bequest.id()));
      Tally left = bequest.tally();
      Tally mine = tally == null ? left : adopt(tally, left.layout());
      tally = mine.pooledWith(left, (double) bequest.weight() / (heir.weight() + bequest.weight()));
      heir.inherit(bequest.weight());
      weight = heir.weight();
    }
  }

  boolean hasInherited(Peer from, Bequest bequest) {
    return answered.find(~DeltaLog.keyOf(from, bequest.id())) != null;
  }

  private Tally adopt(Tally mine, Layout theirs) {
    if (mine.layout().isSame(theirs)) {
      return mine;
    }
    Tally merged = mine.adopt(theirs, self);
    grow(mine, merged);
    return merged;
  }

  /**
   * Two nodes that have just averaged agree, whatever the others hold. So meeting the same partner
   * again tells nothing, until that has happened so often that there seems to be no other.
   */
  private boolean isTelling(Peer partner) {
    repeats = partner.id() == lastPartner ? Math.min(repeats + 1, TELLING_REPEATS) : 0;
    lastPartner = partner.id();
    return repeats == 0 || repeats == TELLING_REPEATS;
  }

  /** Ends an exchange: the responder adds the delta, and the initiator subtracts it. */
  private void move(Tally mine, double sign, Delta delta, boolean showsGap) {
    tally = mine.plus(weight == 0 ? 0 : sign / weight, delta);
    if (showsGap) {
      deltaBefore = lastDelta;
      lastDelta = delta;
    }
  }
}
