package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Want;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The broadcast protocol: spread what is new at once, and swap digests each cycle. */
final class Epidemic {
  private final ProtocolContext context;
  private final PeerSampler peers;
  private final String name;
  private final Tuning tuning;
  private final Consumer<Payload> deliver;
  private final Duration retention;
  private final Channel<Rumour> channel;
  private final Buffer buffer;
  private final Fetches fetches;
  private final Counter payloads;
  private final Counter delivered;
  private final long startedAt;

  // Those whose last digest came here. They get what is new first, so that even a node that is in
  // hardly any view has one peer that is sure to tell it.
  private final BoundedCache<Peer, Boolean> followers;

  private long nextSequence;
  private long awakeAt;
  private long deafUntil;
  private long neededUntil;

  Epidemic(
      ProtocolContext context,
      PeerSampler peers,
      String name,
      Tuning tuning,
      Consumer<Payload> deliver) {
    Duration cycle = context.timing().cycle();
    this.context = context;
    this.peers = peers;
    this.name = name;
    this.tuning = tuning;
    this.deliver = deliver;
    this.retention = cycle.multipliedBy(tuning.retention());
    this.channel = context.channel(name, RumourFormat.INSTANCE, this::onRumour);
    this.buffer = new Buffer(tuning, retention);
    this.fetches = new Fetches(context, channel, retention);
    this.followers = new BoundedCache<>(tuning.fanout() / 2, cycle.plus(cycle.dividedBy(8)));
    this.payloads = counter("payloads-received");
    this.delivered = counter("delivered");
    this.startedAt = context.nanoTime();
    this.awakeAt = startedAt;
    context.every(cycle, this::onCycle);
    context.onLeave(this::linger);
  }

  int maxPayloadBytes() {
    return (int)
        Math.min(channel.maxMessageBytes() - RumourFormat.HEADER_ROOM, tuning.maxBytes() / 2);
  }

  /**
   * Starts a broadcast.
   *
   * @throws GossipException if there is no room, and nothing was sent
   */
  void publish(String topic, byte[] bytes) {
    long now = context.nanoTime();
    while (buffer.hasSeen(ownId(nextSequence), now)) {
      nextSequence++;
    }
    Payload payload = new Payload(context.self(), nextSequence, 0, topic, bytes);
    if (!buffer.hasRoomToPublish(bytes.length, now)) {
      throw refuse(
          "the buffer, which takes new messages up to "
              + tuning.maxMessages() / 2
              + " or "
              + tuning.maxBytes() / 2
              + " bytes in "
              + tuning.retention()
              + " cycles,");
    }
    if (!spread(payload, context.self(), now)) {
      throw refuse("the send queue");
    }
    nextSequence++;
    neededUntil = now + 2 * context.timing().roundTrip().toNanos();
    counter("published").increment();
    keep(payload, now);
  }

  private void onCycle() {
    long now = wake();
    Have digest = buffer.list(true, Set.of(), now, context.random());
    peers.sample().ifPresent(partner -> channel.send(partner, digest));
  }

  private void onRumour(Peer from, Rumour rumour) {
    long now = wake();
    if (rumour instanceof Payload payload) {
      onPayload(from, payload, now);
    } else if (rumour instanceof Have have) {
      onHave(from, have, now);
    } else if (rumour instanceof Want want) {
      Payload payload = buffer.get(want.id(), now);
      if (payload != null) {
        channel.reply(payload);
      }
    }
  }

  private void onPayload(Peer from, Payload payload, long now) {
    payloads.increment();
    fetches.arrived(payload.id());
    if (!isNews(payload.id(), now)) {
      return;
    }
    if (now < deafUntil || payload.ageMillis() >= retention.toMillis()) {
      counter("stale").increment();
    } else if (!buffer.canRemember(now)) {
      counter("overflowed").increment();
    } else {
      spread(payload, from, now);
      keep(payload, now);
    }
  }

  private void onHave(Peer from, Have have, long now) {
    for (Id id : have.ids()) {
      if (isNews(id, now) && buffer.canRemember(now)) {
        fetches.announced(id, from, have.largestBytes());
      }
    }
    if (have.isDigest()) {
      followers.put(from, true, now);
      Have rest = buffer.list(false, new TreeSet<>(have.ids()), now, context.random());
      if (!rest.ids().isEmpty()) {
        channel.reply(rest);
      }
    }
  }

  private boolean isNews(Id id, long now) {
    boolean isOwn = id.equals(ownId(id.sequence()));
    if (isOwn && id.sequence() >= nextSequence && buffer.canRemember(now)) {
      // A faulty peer has used it up: others would take a real message with this id for a repeat.
      buffer.markSeen(id, now);
    }
    return !isOwn && !buffer.hasSeen(id, now);
  }

  private Id ownId(long sequence) {
    return new Id(context.self().id(), context.self().incarnation(), sequence);
  }

  /** Pushes a payload or its id to a few peers. Returns false if the queue took none of them. */
  private boolean spread(Payload payload, Peer from, long now) {
    int size = payload.bytes().length;
    Rumour rumour =
        size <= tuning.eagerBytes() ? payload : new Have(false, List.of(payload.id()), size);
    List<Peer> candidates = new ArrayList<>();
    followers.forEach(now, (follower, unused) -> candidates.add(follower));
    candidates.addAll(peers.sample(tuning.fanout() + 2));
    List<Peer> targets =
        candidates.stream()
            .filter(peer -> peer.id() != from.id() && peer.id() != payload.origin().id())
            .distinct()
            .limit(tuning.fanout())
            .toList();
    boolean queued = targets.isEmpty();
    for (Peer target : targets) {
      queued |= channel.send(target, rumour);
    }
    return queued;
  }

  private void keep(Payload payload, long now) {
    int displaced = buffer.add(payload, now);
    if (displaced > 0) {
      counter("displaced").add(displaced);
    }
    // What is older than this node may have been delivered to its last life.
    if (payload.ageMillis() <= TimeUnit.NANOSECONDS.toMillis(now - startedAt)) {
      delivered.increment();
      deliver.accept(payload);
    }
  }

  /**
   * Returns the time. Payloads that waited out a long pause in a socket understate their age, and
   * would go round again after others forgot their ids; so for a cycle none is believed.
   */
  private long wake() {
    long now = context.nanoTime();
    if (now - awakeAt > retention.toNanos() / 2) {
      deafUntil = now + context.timing().cycle().toNanos();
    }
    awakeAt = now;
    return now;
  }

  /** Stays long enough for the last message of this node's to be fetched. */
  private void linger(Runnable done) {
    long wait = neededUntil - context.nanoTime();
    if (wait > 0 && !peers.view().isEmpty()) {
      context.after(Duration.ofNanos(wait), done);
    } else {
      done.run();
    }
  }

  private GossipException refuse(String what) {
    counter("refused").increment();
    return new GossipException(
        GossipException.Reason.OVERLOADED, name + ": " + what + " is full; try again later");
  }

  private Counter counter(String event) {
    return context.counter(name + "." + event);
  }
}
