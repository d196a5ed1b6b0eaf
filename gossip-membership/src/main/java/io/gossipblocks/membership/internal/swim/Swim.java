package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.list.Tags;
import io.gossipblocks.membership.internal.message.Accusation;
import io.gossipblocks.membership.internal.message.Message;
import io.gossipblocks.membership.internal.message.Message.Ack;
import io.gossipblocks.membership.internal.message.Message.Compare;
import io.gossipblocks.membership.internal.message.Message.Confirm;
import io.gossipblocks.membership.internal.message.Message.Digest;
import io.gossipblocks.membership.internal.message.Message.Fetch;
import io.gossipblocks.membership.internal.message.Message.Nack;
import io.gossipblocks.membership.internal.message.Message.News;
import io.gossipblocks.membership.internal.message.Message.Ping;
import io.gossipblocks.membership.internal.message.Message.PingRequest;
import io.gossipblocks.membership.internal.message.MessageFormat;
import io.gossipblocks.membership.internal.message.Notice;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The member list by SWIM (Das, Gupta and Motivala, 2002). Each member is probed by another at a
 * constant cost. One that is silent is suspected, and has failed if it does not refute that in
 * time. Every change spreads as an epidemic.
 *
 * <p>Records of a member are totally ordered, and a node keeps the highest that it has heard, so
 * lists that have heard the same are the same. This class joins the parts: {@link ProbeSchedule}
 * and {@link Witnesses} make records of others, {@link OwnRecord} of this node, and {@link
 * Dissemination} and {@link Repair} carry them.
 */
public final class Swim {
  /** A node that nobody has answered for so many suspicions takes itself to be alone. */
  private static final int ISOLATION = 8;

  /** For so many cycles a joiner looks for a member, if its peers are joining too. */
  private static final int CYCLES_AMONG_JOINERS = 2;

  /** And for so many, if none of them runs the list. */
  private static final int CYCLES_UNANSWERED = 10;

  private final Local local;
  private final PeerSampler peers;
  private final LocalHealth health;
  private final Probes probes;
  private final Witnesses witnesses;
  private final ProbeSchedule detector;
  private final OwnRecord own;
  private final Questions questions;
  private final Merge merge;
  private final Repair repair;
  private final Promise<@Nullable Void> ready;
  private volatile boolean willReturn;
  private long joinsAt = Long.MAX_VALUE;
  private long deafUntil;
  private boolean hasLeft;

  public Swim(ProtocolContext context, PeerSampler peers, MembershipSettings settings) {
    context.dependsOn(peers);
    this.peers = peers;
    this.local =
        Local.of(
            context,
            settings,
            context.channel(settings.name, MessageFormat.INSTANCE, this::receive));
    checkFits(settings.tags);
    Dissemination dissemination = new Dissemination(local);
    this.health = new LocalHealth(local);
    this.probes = new Probes(local, health);
    this.witnesses = new Witnesses(local, probes, dissemination);
    this.detector = new ProbeSchedule(local, probes, witnesses::suspect);
    this.own = new OwnRecord(local, health, dissemination);
    this.questions = new Questions(local);
    this.merge = new Merge(local, own, witnesses, dissemination, questions);
    this.repair = new Repair(local, peers, merge, questions);
    this.ready = context.promise("joining the member list");
  }

  public void start() {
    ProtocolContext context = local.context();
    context.every(context.timing().cycle(), this::onCycle);
    context.onLeave(this::leave);
    seekMember(context.timing().roundTrip().dividedBy(64));
  }

  public MemberList list() {
    return local.list();
  }

  /** Any thread. */
  public MemberRecord self() {
    return own.get();
  }

  /** Any thread. */
  public CompletableFuture<Void> ready() {
    return ready.future();
  }

  public boolean hasJoined() {
    return own.hasJoined();
  }

  public boolean hasLeft() {
    return hasLeft;
  }

  /** Refuses tags that the transport cannot carry in one message. Any thread. */
  public void checkFits(SortedMap<String, String> tags) {
    int bytes = Tags.NONE.with(tags, MemberRecord.MAX_REVISION).bytes();
    int room = local.channel().maxMessageBytes() - Notice.OVERHEAD;
    Checks.size("on this transport, the map of tags", bytes, room);
  }

  public void setTags(SortedMap<String, String> tags) {
    if (!hasLeft) {
      own.setTags(tags);
    }
  }

  /** Any thread. */
  public void setWillReturn(boolean returns) {
    willReturn = returns;
  }

  /** Any thread. */
  public boolean willReturn() {
    return willReturn && !local.settings().retention.isZero();
  }

  /** A joiner takes a member's list first, so that its own is whole when it is ready. */
  private void seekMember(Duration wait) {
    if (own.hasJoined() || hasLeft) {
      return;
    }
    Optional<Peer> peer = peers.sample();
    if (peer.isPresent()) {
      joinWithin(CYCLES_UNANSWERED);
      repair.pull(peer.get(), () -> onPulled(peer.get()));
    }
    if (!local.context().expectsPeers() && peer.isEmpty()) {
      joinWithin(0);
    }
    if (!joinIfDue()) {
      Duration longest = local.context().timing().roundTrip().dividedBy(peer.isPresent() ? 1 : 8);
      Duration next = Collections.min(List.of(wait.multipliedBy(2), longest));
      local.context().after(peer.isPresent() ? longest : wait, () -> seekMember(next));
    }
  }

  private void onPulled(Peer source) {
    MemberRecord record = local.list().get(source.id());
    boolean isMember = record != null && record.isLive() && record.peer().equals(source);
    // The lowest id begins the list, so that joiners do not each begin their own.
    boolean isFirst =
        peers.view().stream().allMatch(peer -> peer.id() > local.context().self().id());
    joinWithin(isMember || merge.isFetching() ? 0 : (isFirst ? 1 : 2) * CYCLES_AMONG_JOINERS);
    joinIfDue();
  }

  private void joinWithin(int cycles) {
    joinsAt = Math.min(joinsAt, local.now() + cycles * local.cycle());
  }

  private boolean joinIfDue() {
    boolean waitsForTags =
        merge.isFetching() && local.now() - joinsAt < ISOLATION * local.patience();
    if (!own.hasJoined() && !hasLeft && local.now() >= joinsAt && !waitsForTags) {
      own.join();
      repair.hurry();
      ready.complete(null);
    }
    return own.hasJoined();
  }

  private void onCycle() {
    if (hasLeft) {
      return;
    }
    onRunning();
    local.list().expire();
    if (!own.hasJoined()) {
      return;
    }
    if (health.silence() > ISOLATION * local.patience()) {
      presumeAllFailed();
    }
    own.onCycle();
    detector.onCycle().ifPresent(repair::sendDigest);
    witnesses.onCycle();
    repair.onCycle();
  }

  /** After a pause that outlasts the others' memory, this list would bring back the dead. */
  private void onRunning() {
    if (health.onRunning() > local.cycle() * MemberList.TOMBSTONE_CYCLES) {
      presumeAllFailed();
      own.rejoin();
      // So would what has waited in the socket.
      deafUntil = local.now() + local.context().timing().roundTrip().toNanos();
    }
  }

  /** Either all others are dead or this node is cut off. It tells nobody, and is soon corrected. */
  private void presumeAllFailed() {
    for (MemberRecord record : local.list().listed().list(Span.ALL, Integer.MAX_VALUE)) {
      if (record.isLive() && !local.isSelf(record.id())) {
        local.list().put(record.presumedFailed());
      }
    }
  }

  private void receive(Peer from, Message message) {
    if (!hasLeft) {
      onRunning();
    }
    if (hasLeft || local.now() < deafUntil || local.isSelf(from.id())) {
      return;
    }
    probes.heardFrom(from);
    if (message instanceof News news) {
      merge.take(from, news.notices(), news.isFresh());
    } else if (message instanceof Ping ping) {
      Accusation accusation = ping.accusation();
      Notice answer = accusation == null || !own.hasJoined() ? null : own.onAccusation(accusation);
      local.channel().reply(new Ack(ping.id(), ping.origin(), answer));
    } else if (message instanceof Ack ack) {
      Notice notice = ack.own();
      if (notice != null) {
        merge.take(from, List.of(notice), true);
      }
      probes.onAck(ack);
    } else if (message instanceof Digest digest) {
      repair.onDigest(from, digest);
    } else if (message instanceof PingRequest request) {
      probes.onPingRequest(from, request);
    } else if (message instanceof Nack nack) {
      probes.onNack(nack);
    } else if (message instanceof Confirm confirm) {
      witnesses.onConfirm(from, confirm);
    } else if (message instanceof Compare compare) {
      local.channel().reply(repair.answer(compare));
    } else if (message instanceof Fetch fetch) {
      local.channel().reply(repair.answer(fetch));
    } else if (message instanceof Message.Answer answer) {
      // A node that lists itself alone probes nobody, so only this can end its silence.
      health.onAnswer();
      questions.onAnswer(answer);
    }
  }

  private void leave(Runnable done) {
    own.leave(willReturn());
    hasLeft = true;
    done.run();
  }
}
