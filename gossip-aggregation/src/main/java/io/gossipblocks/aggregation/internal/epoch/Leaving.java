package io.gossipblocks.aggregation.internal.epoch;

import io.gossipblocks.aggregation.internal.epoch.Message.Bequest;
import io.gossipblocks.aggregation.internal.epoch.Message.Offer;
import io.gossipblocks.aggregation.internal.epoch.Message.Verdict;
import io.gossipblocks.aggregation.internal.mass.Query;
import io.gossipblocks.aggregation.internal.mass.Tally;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Leave;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A graceful leave, which keeps the epoch's total: an heir takes on the node's tally and weight.
 * The node first asks who is willing, and then turns to another only after a refusal. So a share
 * may be lost with a silent heir, as in a crash, but it is never counted twice.
 */
final class Leaving {
  private static final int ASKED_AT_ONCE = 3;
  private static final int MAX_ASKED = 12;
  private static final int OFFERS = 3;
  private static final int MAX_ROUND_TRIPS = 8;

  private final ProtocolContext context;
  private final Channel<Message> channel;
  private final PeerSampler peers;
  private final Epochs epochs;
  private final Leave leave;
  private final Requests<Boolean> requests;
  private final long epoch;
  private final long startedAt;
  private final Duration limit;
  private final List<Query> named;

  /** The id of the offer to each peer that was asked. */
  private final Map<Peer, Long> asked = new LinkedHashMap<>();

  private final List<Peer> willing = new ArrayList<>();
  private boolean isSending;
  private boolean isOver;

  Leaving(
      ProtocolContext context,
      Channel<Message> channel,
      PeerSampler peers,
      Epochs epochs,
      Leave leave) {
    this.context = context;
    this.channel = channel;
    this.peers = peers;
    this.epochs = epochs;
    this.leave = leave;
    this.requests = new Requests<>(context, MAX_ASKED + 1);
    this.epoch = epochs.number();
    this.startedAt = context.nanoTime();
    // The sampler below has yet to say goodbye.
    this.limit =
        Collections.min(
            List.of(
                leave.remaining().dividedBy(2),
                context.timing().roundTrip().multipliedBy(MAX_ROUND_TRIPS)));
    this.named = named(epochs.progress());
  }

  private List<Query> named(Progress progress) {
    List<Tally> tallies = new ArrayList<>();
    progress.changes().forEach(changed -> tallies.add(changed.tally()));
    Optional.ofNullable(progress.running()).ifPresent(running -> tallies.add(running.tally()));
    Optional.ofNullable(progress.outcome()).ifPresent(outcome -> tallies.add(outcome.tally()));
    Map<Long, Query> queries = new TreeMap<>();
    tallies.stream()
        .flatMap(tally -> tally.layout().columns().stream())
        .filter(column -> column.names(context.self()))
        .forEach(column -> queries.put(column.query().key(), column.query()));
    return queries.values().stream().limit(ExtensionFormat.MAX_NAMED).toList();
  }

  void start() {
    epochs.leave();
    if (epochs.clock().isAlone() || (share() == null && named.isEmpty())) {
      end();
    } else if (limit.isZero()) {
      hurry();
    } else {
      leave.onTimeUp(this::hurry);
      context.after(limit, this::hurry);
      proceed();
    }
  }

  void onVerdict(Verdict verdict) {
    requests.answer(verdict.id(), verdict.isAccepted());
  }

  /** Learns that a peer is of release 0.1.0, and can inherit nothing. */
  void onOldPeer(Peer peer) {
    Long id = asked.get(peer);
    if (id != null) {
      requests.answer(id, false);
    }
  }

  private @Nullable Tally share() {
    return epochs.number() == epoch ? epochs.running() : null;
  }

  private void proceed() {
    if (isOver || isSending) {
      return;
    }
    if (!willing.isEmpty()) {
      bequeath();
    } else if (requests.pending() == 0 && !offer()) {
      end();
    }
  }

  /** Returns false if there is nobody left to ask. */
  private boolean offer() {
    List<Peer> others =
        peers.sample(MAX_ASKED).stream()
            .filter(peer -> !asked.containsKey(peer))
            .limit(Math.min(ASKED_AT_ONCE, MAX_ASKED - asked.size()))
            .toList();
    for (Peer peer : others) {
      requests.ask(
          channel,
          peer,
          (attempt, timeout, elapsed) -> attempt < OFFERS ? timeout : Duration.ZERO,
          id -> {
            asked.put(peer, id);
            return new Offer(stamp(), id, named);
          },
          isWilling -> {
            if (isWilling) {
              willing.add(peer);
            }
            proceed();
          },
          this::proceed);
    }
    return !others.isEmpty();
  }

  private void bequeath() {
    Tally share = share();
    long waited = context.nanoTime() - startedAt;
    if (share == null) {
      end();
    } else if (epochs.averaging().isWaitingSince(startedAt - context.timing().cycle().toNanos())
        && waited < limit.toNanos() / 2) {
      // The partner may have added a delta that this tally still has to lose.
      context.after(limit.dividedBy(32), this::proceed);
    } else {
      isSending = true;
      epochs.averaging().abandon();
      Stamp stamp = stamp();
      int weight = epochs.self().weight();
      requests.ask(
          channel,
          willing.remove(0),
          (attempt, timeout, elapsed) -> timeout,
          id -> new Bequest(stamp, id, share, weight),
          isAccepted -> {
            isSending = false;
            if (isAccepted) {
              end();
            }
            proceed();
          },
          this::end);
    }
  }

  /** With no time left for an answer, one attempt is better than none. */
  private void hurry() {
    if (!isOver && !isSending) {
      Tally share = share();
      Optional<Peer> heir = willing.stream().findFirst().or(peers::sample);
      heir.ifPresent(peer -> channel.send(peer, new Offer(stamp(), requests.newId(), named)));
      if (share != null && heir.isPresent()) {
        channel.send(
            heir.get(), new Bequest(stamp(), requests.newId(), share, epochs.self().weight()));
      }
    }
    end();
  }

  private Stamp stamp() {
    return epochs.clock().stamp(context.nanoTime());
  }

  private void end() {
    isOver = true;
    requests.clear();
    leave.done();
  }
}
