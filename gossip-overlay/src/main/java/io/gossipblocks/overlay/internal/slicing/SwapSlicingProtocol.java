package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.overlay.internal.slicing.Message.News;
import io.gossipblocks.overlay.internal.slicing.Message.Outcome;
import io.gossipblocks.overlay.internal.slicing.Message.Proposal;
import java.time.Duration;
import java.util.function.DoubleConsumer;

/**
 * Slicing by swapping. Each node draws a number from 0 to 1, and two nodes swap theirs when they
 * are not in the order of their values. Once all are sorted, a node's number estimates its rank.
 *
 * <p>The numbers are only permuted, so they stay evenly spread. A proposer holds its number still
 * and asks until it has the outcome, and the responder remembers each outcome, so lost and repeated
 * messages neither lose nor copy a number.
 *
 * <p>Source: Jelasity and Kermarrec, "Ordered slicing of very large-scale overlay networks" (2006).
 */
public final class SwapSlicingProtocol {
  /** A proposal is sent twice a cycle. */
  private static final int ATTEMPTS = 32;

  /** How long 10,000 nodes take to come near their final order. */
  private static final int SORTING_CYCLES = 60;

  private static final int REMEMBERED_CYCLES = 2 * ATTEMPTS;
  private static final int MAX_REMEMBERED = 1024;

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final SwapSlicingSettings settings;
  private final DoubleConsumer onRank;
  private final Channel<Message> channel;
  private final Sightings sightings;
  private final Requests<Integer> proposals;
  private final BoundedCache<Peer, Outcome> outcomes;
  private final Counter swaps;
  private final Counter abandoned;
  private double value;
  private int number;
  private long draw;
  private int cyclesInDraw;
  private int holdBack;
  private boolean hasCompany;
  private boolean hasAnswered;

  public SwapSlicingProtocol(
      ProtocolContext context,
      PeerSampler peers,
      SwapSlicingSettings settings,
      double value,
      DoubleConsumer onRank) {
    Duration cycle = context.timing().cycle();
    this.context = context;
    this.peers = peers;
    context.dependsOn(peers);
    this.settings = settings;
    this.onRank = onRank;
    this.value = value;
    this.number = firstNumber();
    this.holdBack = settings.holdBack;
    this.sightings = new Sightings(context);
    this.proposals = new Requests<>(context, 1);
    this.outcomes = new BoundedCache<>(MAX_REMEMBERED, cycle.multipliedBy(REMEMBERED_CYCLES));
    this.swaps = context.counter("slicing.swaps");
    this.abandoned = context.counter("slicing.swaps-abandoned");
    this.channel =
        context.channel("slicing/" + settings.name, MessageFormat.INSTANCE, this::onMessage);
    context.every(cycle, this::onCycle);
  }

  public void setValue(double changed) {
    // A value that changes all the time must not hold the answer back for ever.
    if (changed != value && holdBack == 0) {
      holdBack = settings.holdBack + 1;
    }
    value = changed;
  }

  private void onCycle() {
    if (hasCompany || (!context.expectsPeers() && peers.view().isEmpty())) {
      report();
    }
    if (++cyclesInDraw >= settings.redrawEvery) {
      redraw(next(draw));
    }
    outcomes.expire(context.nanoTime());
    sightings
        .takeMostMisordered(value, number)
        .or(peers::sample)
        .ifPresent(partner -> channel.send(partner, news(true)));
  }

  private void report() {
    holdBack = Math.max(0, holdBack - 1);
    if (holdBack == 0) {
      hasAnswered = true;
      onRank.accept(number * 0x1p-31);
    }
  }

  private void onMessage(Peer from, Message message) {
    if (message instanceof News news) {
      onNews(from, news);
    } else if (message instanceof Proposal proposal) {
      onProposal(from, proposal);
    } else if (message instanceof Outcome outcome) {
      proposals.answer(outcome.id(), outcome.number());
    }
  }

  private void onNews(Peer from, News news) {
    hasCompany = true;
    if (news.draw() == next(draw) || (news.draw() > draw && draw != next(news.draw()))) {
      redraw(news.draw());
    }
    if (news.wantsAnswer()) {
      channel.reply(news(false));
    }
    if (news.draw() == draw) {
      sightings.merge(from, news);
      // Only a node that has just answered gets a proposal, since a dead one would block this one.
      if (!news.wantsAnswer() && isMisordered(from, news.value(), news.number())) {
        propose(from);
      }
    }
  }

  private void propose(Peer partner) {
    double offeredValue = value;
    proposals.ask(
        channel,
        partner,
        Retries.every(context.timing().cycle().dividedBy(2), ATTEMPTS),
        id -> new Proposal(id, draw, offeredValue, number),
        outcome -> number = outcome,
        abandoned::increment);
  }

  private void onProposal(Peer from, Proposal proposal) {
    long now = context.nanoTime();
    Outcome outcome = outcomes.get(from, now);
    if (outcome == null && outcomes.isFull(now)) {
      return; // Even a refusal has to be remembered, or a late copy could be accepted.
    }
    if (outcome == null || outcome.id() < proposal.id()) {
      outcome = new Outcome(proposal.id(), decide(from, proposal));
      outcomes.put(from, outcome, now);
    }
    channel.reply(outcome);
  }

  /** Returns the number that the proposer is to have. */
  private int decide(Peer from, Proposal proposal) {
    if (proposals.pending() > 0
        || proposal.draw() != draw
        || !isMisordered(from, proposal.value(), proposal.number())) {
      return proposal.number();
    }
    int given = number;
    number = proposal.number();
    swaps.increment();
    return given;
  }

  /** Starts again from the first number. The old answer stands while the numbers are sorted. */
  private void redraw(long later) {
    draw = later;
    cyclesInDraw = 0;
    number = firstNumber();
    proposals.clear();
    sightings.clear();
    holdBack = hasAnswered ? Math.min(SORTING_CYCLES, settings.redrawEvery / 2) : settings.holdBack;
  }

  /** Wraps around, so that a faulty peer cannot use up the draws. Newcomers are at 0. */
  private static long next(long draw) {
    return draw % Long.MAX_VALUE + 1;
  }

  private int firstNumber() {
    return (int) (Hashing.mix(context.self().id() + Hashing.of(settings.name)) >>> 33);
  }

  private boolean isMisordered(Peer other, double otherValue, int otherNumber) {
    return Sightings.areMisordered(
        value, context.self().id(), number, otherValue, other.id(), otherNumber);
  }

  private News news(boolean wantsAnswer) {
    return new News(wantsAnswer, draw, value, number, sightings.freshest());
  }
}
