package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Handover;
import io.gossipblocks.aggregation.internal.epoch.Message.Reply;
import io.gossipblocks.aggregation.internal.epoch.Message.Request;
import io.gossipblocks.aggregation.internal.mass.Delta;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Push-pull averaging. Each cycle a node and a random peer both move to the mean of their two
 * tallies. The variance over all nodes shrinks by about 0.3 a cycle, whatever their number.
 *
 * <p>The total never changes, so all tallies tend to the true mean. The peer adds half of the
 * difference to its own tally, and remembers and answers that delta; the initiator asks until it
 * has the answer, and subtracts it once. So loss, repetition and overlap keep the total. What a
 * crash takes with it is mended by {@link Epochs}.
 *
 * <p>Source: Jelasity, Montresor and Babaoglu, "Gossip-based aggregation in large dynamic networks"
 * (2005). The retried delta is an addition.
 */
public final class PushPullAveraging {
  /** How many more partners a node tries in a cycle in which it is refused. */
  private static final int SPARE_PARTNERS = 2;

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final Channel<Message> channel;
  private final Exchanges exchanges;
  private final DeltaLog answered;
  private final Epochs epochs;
  private int sparePartners;

  public PushPullAveraging(
      ProtocolContext context, AveragingSettings settings, Epochs.Client client) {
    this.context = context;
    this.peers = settings.peers;
    context.dependsOn(peers);
    this.channel = context.channel(settings.name, MessageFormat.INSTANCE, this::onMessage);
    this.exchanges = new Exchanges(context, channel, this::request);
    this.answered = new DeltaLog(settings.deltaMemory);
    this.epochs = new Epochs(context, settings.epoch, client, this::forgetExchanges);
    context.every(context.timing().cycle(), this::onCycle);
  }

  public Epochs epochs() {
    return epochs;
  }

  private void forgetExchanges() {
    exchanges.clear();
    answered.clear();
  }

  private void onCycle() {
    long now = context.nanoTime();
    epochs.onCycle(now);
    sparePartners = SPARE_PARTNERS;
    if (!exchanges.shouldWait(now)) {
      exchange(now);
    }
  }

  /** A node that is alone only probes: if it cannot hear answers, it must move no mass. */
  private void exchange(long now) {
    Optional<Peer> partner = peers.sample();
    if (partner.isPresent() && (epochs.running() == null || epochs.isAlone())) {
      channel.send(partner.get(), new Request(epochs.stamp(now), exchanges.newId(), null));
    } else if (partner.isPresent()) {
      exchanges.open(partner.get(), now);
    }
  }

  /**
   * A repeat carries the present tally, which is the better one if the first request was lost. It
   * is never abridged, so whoever cannot restore an abridged message just waits for the repeat.
   */
  private Message request(long id, boolean isRepeat) {
    Tally mine = epochs.running();
    if (isRepeat) {
      context.counter("aggregation.retries").increment();
    } else if (mine != null && epochs.isWorthAbridging(mine)) {
      mine = mine.abridged();
    }
    return new Request(epochs.stamp(context.nanoTime()), id, mine);
  }

  private void onMessage(Peer from, Message message) {
    long now = context.nanoTime();
    epochs.keepTime(now);
    boolean wasAlone = epochs.isAlone();
    long epochBefore = epochs.number();
    epochs.hear(message.stamp(), now);
    boolean isCurrent = message.stamp().epoch() == epochs.number();
    Tally mine = isCurrent ? epochs.running() : null;
    if (message instanceof Request request) {
      onRequest(from, request, mine, now);
      Handover last = request.stamp().lacksOutcome() || !isCurrent ? epochs.handover(now) : null;
      if (last != null) {
        channel.reply(last);
      }
    } else if (message instanceof Reply && wasAlone && mine != null) {
      exchanges.open(from, now);
    } else if (message instanceof Reply reply && mine != null) {
      onReply(from, reply, mine, now);
    } else if (message instanceof Handover handover && isCurrent) {
      epochs.takeOver(handover);
    }
    // Those who join an old, lone seed may have begun an epoch of their own, and must start again.
    if (!wasAlone && epochs.number() != epochBefore && message.stamp().isFounding()) {
      exchange(now);
    }
  }

  private void onRequest(Peer from, Request request, @Nullable Tally mine, long now) {
    Tally sent = request.tally();
    if (mine == null || sent == null) {
      channel.reply(new Reply(epochs.stamp(now), request.id(), null));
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
      Tally merged = epochs.adopt(mine, theirs.layout());
      // Two requests that cross would each move half way, and so only swap the values.
      boolean yields = exchanges.isOpenWith(from) && context.self().id() < from.id();
      delta = merged.halfWayTo(yields ? merged : theirs);
      answered.add(key, delta);
      epochs.move(merged, 1, delta);
    }
    Delta answer = delta != null && sent.layout().isAbridged() ? delta.abridged() : delta;
    channel.reply(new Reply(epochs.stamp(now), request.id(), answer));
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
      epochs.move(epochs.adopt(mine, delta.layout()), -1, delta);
    }
  }
}
