package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Lack;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Past;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Keeps a publisher from outrunning the cluster. It polls random peers for the first of its
 * messages that they lack, and so learns how far the cluster has got, whatever the tree's shape. It
 * may be ahead of that by what the cluster takes in two cycles. The slowest eighth of the peers,
 * and at least one, are not waited for.
 *
 * <p>Positions are sums of the published batches' weights.
 */
final class Window {
  private static final int LEAST_BYTES = 256 << 10;
  private static final int CYCLES_AHEAD = 2;
  private static final int SAMPLES = 16;
  private static final int SAMPLE_CYCLES = 4;

  // What may go in half a beat while nobody answers polls, as no node of 0.1.0 does.
  private static final int BLIND_MESSAGES = 1024;
  private static final int BLIND_BYTES = 512 << 10;

  private static final long NEVER = Long.MAX_VALUE;

  private record Mark(long at, long position) {}

  private final BroadcastChannel out;
  private final Allowance blind;
  private final BoundedCache<Peer, Long> samples;

  /** For the sequence number that was next at each poll of the last retention, its position. */
  private final TreeMap<Long, Mark> marks = new TreeMap<>();

  /** What was confirmed before each advance of the last cycle. */
  private final Deque<Mark> progress = new ArrayDeque<>(2);

  private long next;
  private long published;
  private long confirmed;
  private long pollAt;
  private long unansweredSince = NEVER;
  private boolean wasAnswered;

  Window(BroadcastChannel out) {
    this.out = out;
    this.blind = new Allowance(1, Double.NEGATIVE_INFINITY, out.beat() / 2.0);
    this.samples = new BoundedCache<>(SAMPLES, Duration.ofNanos(SAMPLE_CYCLES * out.cycle()));
  }

  boolean isOpen(long now) {
    if (published - confirmed < LEAST_BYTES || out.peers.view().isEmpty()) {
      return true;
    }
    return isBlind(now)
        ? blind.waitFor(0, now) == 0 && out.peers.view().stream().anyMatch(out.channel::hasRoom)
        : published - confirmed < size(now);
  }

  void onPublished(Batch batch, long now) {
    if (marks.isEmpty() || !batch.source().equals(Source.of(batch.origin(), marks.lastKey()))) {
      marks.clear();
      marks.put(batch.first(), new Mark(now, published));
    }
    next = batch.ids().last() + 1;
    published += batch.weight();
    if (out.peers.view().isEmpty()) {
      confirmed = published;
    } else if (isBlind(now)) {
      blind.spend(
          Math.max((double) batch.count() / BLIND_MESSAGES, (double) batch.weight() / BLIND_BYTES),
          now);
    }
  }

  /** Polls if that is due. A publisher of little hardly ever does. */
  void poll(long now) {
    if (now < pollAt || published - confirmed < LEAST_BYTES / 4) {
      return;
    }
    pollAt = now + out.beat() / 2;
    unansweredSince = Math.min(unansweredSince, now);
    marks.put(next, new Mark(now, published));
    long retention = out.retention().toNanos();
    while (marks.size() > 1
        && now - marks.higherEntry(marks.firstKey()).getValue().at() > retention) {
      marks.pollFirstEntry();
    }
    Peer self = out.context.self();
    Range ids =
        Source.of(self, next - 1).all().part(Math.min(marks.firstKey(), next - 1), next - 1);
    Have poll = new Have(false, List.of(), 0, Offer.POLL, List.of(new Past(ids, 0)));
    out.peers.sample(SAMPLES / 2).forEach(peer -> out.channel.send(peer, poll));
  }

  void onLack(Peer from, Lack lack, long now) {
    if (marks.isEmpty() || lack.last() >= next) {
      return;
    }
    unansweredSince = NEVER;
    wasAnswered = true;
    samples.put(from, positionOf(lack.last() + 1 - lack.count()), now);
    List<Long> positions = new ArrayList<>();
    samples.forEach(now, (peer, position) -> positions.add(position));
    Collections.sort(positions);
    long reached = positions.get(Math.min(positions.size() - 1, Math.max(1, positions.size() / 8)));
    if (reached > confirmed) {
      forgetOldProgress(now);
      progress.add(new Mark(now, confirmed));
      confirmed = reached;
    }
  }

  private long size(long now) {
    forgetOldProgress(now);
    return progress.isEmpty() ? 0 : CYCLES_AHEAD * (confirmed - progress.element().position());
  }

  private void forgetOldProgress(long now) {
    while (!progress.isEmpty() && now - progress.element().at() > out.cycle()) {
      progress.remove();
    }
  }

  private boolean isBlind(long now) {
    return now - unansweredSince > (wasAnswered ? SAMPLE_CYCLES : 1) * out.cycle();
  }

  /** Takes the messages between two marks to be of one size. */
  private long positionOf(long sequence) {
    Map.Entry<Long, Mark> below = marks.floorEntry(sequence);
    Map.Entry<Long, Mark> above = marks.higherEntry(sequence);
    if (below == null || above == null) {
      return (below == null ? marks.firstEntry() : below).getValue().position();
    }
    double share = (double) (sequence - below.getKey()) / (above.getKey() - below.getKey());
    long from = below.getValue().position();
    return from + (long) (share * (above.getValue().position() - from));
  }
}
