package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Peer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Have;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * A graceful leave. It goes on until a peer that stays has said that it holds each message that
 * this node holds; from there it spreads as any other. An empty digest makes any peer say so.
 */
final class HandOver {
  private static final int ROUNDS_WITH_THE_SAME_PEERS = 4;

  /** After so many rounds without progress, what others published is left to them. */
  private static final int PATIENCE = 6;

  private final BroadcastChannel out;
  private final Buffer buffer;
  private final BooleanSupplier isPublishing;
  private final Runnable done;
  private final Alarm alarm;
  private final IdSet safe = new IdSet();
  private List<Peer> heirs = List.of();
  private int rounds;
  private int fruitlessRounds;
  private boolean isOver;

  HandOver(BroadcastChannel out, Buffer buffer, BooleanSupplier isPublishing, Runnable done) {
    this.out = out;
    this.buffer = buffer;
    this.isPublishing = isPublishing;
    this.done = done;
    this.alarm = new Alarm(out.context, this::round);
  }

  void begin() {
    alarm.within(0);
  }

  /** Of two that leave together, the one with the higher id answers for both. */
  void onHave(Peer from, Have have) {
    if (isOver
        || (have.offer() == Offer.LEAVING
            && Long.compareUnsigned(from.id(), out.context.self().id()) < 0)) {
      return;
    }
    List<Range> before = unsafe();
    IdSet theirs = IdSet.of(have.ids());
    if (!theirs.missing(before).equals(before)) {
      fruitlessRounds = 0;
    }
    if (safe.size() < 16 * Have.MAX_RANGES) {
      have.ids().forEach(safe::add);
    }
    endIfSafe();
  }

  void onTimeUp() {
    long own = unsafe().stream().filter(this::isOwn).mapToLong(Range::count).sum();
    if (own > 0) {
      out.lost(
          "abandoned",
          own,
          "the grace ended before any peer confirmed "
              + own
              + " published messages, which may reach nobody. Close with a longer grace");
    }
    end();
  }

  private void round() {
    endIfSafe();
    if (isOver) {
      return;
    }
    if (rounds++ % ROUNDS_WITH_THE_SAME_PEERS == 0) {
      heirs = out.peers.sample(Math.max(2, out.settings.fanout));
    }
    if (heirs.stream().noneMatch(out.channel::isUnderway)) {
      fruitlessRounds++;
    }
    List<Range> ids = unsafe();
    for (Peer heir : heirs) {
      if (!ids.isEmpty()) {
        out.channel.send(
            heir, out.have(false, ids, buffer.largestBytes(), Offer.LEAVING, List.of()));
      }
      out.channel.send(heir, Have.NOTHING);
    }
    alarm.within(Math.min(out.beat(), out.context.peerStates().timeout().toNanos()));
  }

  private void endIfSafe() {
    boolean isSafe =
        out.peers.view().isEmpty()
            || unsafe().stream().noneMatch(range -> isOwn(range) || fruitlessRounds < PATIENCE);
    if (isSafe && !isPublishing.getAsBoolean()) {
      end();
    }
  }

  private void end() {
    isOver = true;
    alarm.cancel();
    done.run();
  }

  private List<Range> unsafe() {
    return safe.missing(buffer.ids(out.context.nanoTime()));
  }

  private boolean isOwn(Range range) {
    return range.source().isOf(out.context.self());
  }
}
