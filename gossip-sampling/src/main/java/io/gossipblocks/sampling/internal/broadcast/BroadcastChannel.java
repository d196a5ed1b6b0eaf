package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Channel.Reply;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Past;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What all parts of a broadcast share: the channel, whom to tell, and the measures of time. */
final class BroadcastChannel {
  private static final int PARCEL_BYTES = 16 << 10;

  final ProtocolContext context;
  final PeerSampler peers;
  final BroadcastSettings settings;
  final Channel<Rumour> channel;
  final long startedAt;

  // Those whose last digest came here. They get what is new first, so that even a node that is in
  // hardly any view, or cannot be dialled, has one peer that is sure to tell it.
  private final BoundedCache<Peer, Reply<Rumour>> followers;
  private @Nullable Warnings warnings;
  boolean isLeaving;
  boolean hasHadPeers;

  BroadcastChannel(
      ProtocolContext context,
      PeerSampler peers,
      BroadcastSettings settings,
      Channel.Receiver<Rumour> receiver) {
    Duration cycle = context.timing().cycle();
    this.context = context;
    this.peers = peers;
    this.settings = settings;
    this.channel = context.channel(settings.name, RumourFormat.INSTANCE, receiver);
    this.followers =
        new BoundedCache<>(Math.max(1, settings.fanout / 2), cycle.plus(cycle.dividedBy(8)));
    this.startedAt = context.nanoTime();
  }

  /** Takes the sender of the digest that is being received as a follower. */
  void follow(Peer from, long now) {
    hasHadPeers = true;
    if (settings.fanout > 1) {
      followers.put(from, channel.replyLater(), now);
    }
  }

  /** Sends to as many peers as the fan-out, but not to two. Returns false if all refused it. */
  boolean spread(Rumour rumour, long notTo, long norTo) {
    List<Long> told = new ArrayList<>(List.of(notTo, norTo));
    List<Reply<Rumour>> ways = new ArrayList<>();
    followers.forEach(context.nanoTime(), (follower, wayBack) -> ways.add(wayBack));
    boolean queued = false;
    for (Reply<Rumour> way : ways) {
      if (!told.contains(way.to().id())) {
        told.add(way.to().id());
        queued |= way.send(rumour);
      }
    }
    for (Peer peer : peers.sample(settings.fanout + 2)) {
      if (told.size() < settings.fanout + 2 && !told.contains(peer.id())) {
        told.add(peer.id());
        queued |= channel.send(peer, rumour);
      }
    }
    return queued || told.size() == 2;
  }

  /**
   * Makes a have of these ids. They start at a random one, since only so many fit, and a node of
   * 0.1.0 reads fewer still.
   */
  Have have(boolean isDigest, List<Range> ids, int largestBytes, Offer offer, List<Past> past) {
    if (ids.isEmpty() && past.isEmpty()) {
      return Have.NOTHING;
    }
    int most = Math.min(Have.MAX_RANGES, maxBatchBytes() / RumourFormat.RANGE_BYTES);
    long count = ids.stream().mapToLong(Range::count).sum();
    List<Range> listed = ids;
    if (count > Math.min(most, RumourFormat.LISTED_IDS)) {
      listed = startingAt(context.random().nextLong(count), ids);
    }
    listed = List.copyOf(listed.subList(0, Math.min(listed.size(), Math.max(1, most))));
    return new Have(isDigest, listed, largestBytes, isLeaving ? Offer.LEAVING : offer, past);
  }

  private static List<Range> startingAt(long position, List<Range> ids) {
    int index = 0;
    long offset = position;
    for (; offset >= ids.get(index).count(); index++) {
      offset -= ids.get(index).count();
    }
    Range split = ids.get(index);
    List<Range> rotated = new ArrayList<>(ids);
    Collections.rotate(rotated, -index);
    if (offset > 0) {
      rotated.set(0, split.part(split.first() + offset, split.last()));
      rotated.add(split.head(offset));
    }
    return rotated;
  }

  /** Returns the most that one message can carry besides its header. */
  int maxBatchBytes() {
    return channel.maxMessageBytes() - RumourFormat.HEADER_ROOM;
  }

  /** Returns how much to put into one message, when more than that waits. */
  int parcelBytes() {
    return Math.min(PARCEL_BYTES, maxBatchBytes());
  }

  long cycle() {
    return context.timing().cycle().toNanos();
  }

  Duration retention() {
    return context.timing().cycle().multipliedBy(settings.retentionCycles);
  }

  /** Returns how long ids wait to be announced together: the expected round trip, as a rule. */
  long beat() {
    return Math.min(context.timing().roundTrip().toNanos(), cycle() / 2);
  }

  Counter counter(String event) {
    return context.counter(settings.name + "." + event);
  }

  /** Counts messages that were lost in some way, and warns of that once in a while. */
  void lost(String event, long count, String warning) {
    counter(event).add(count);
    if (warnings == null) {
      warnings = new Warnings();
    }
    if (warnings.isDue(event, context.nanoTime())) {
      LoggerFactory.getLogger(Broadcast.class)
          .warn(
              "{} on {}: {} (see the counter {}.{})",
              settings.name,
              context.self(),
              warning,
              settings.name,
              event);
    }
  }
}
