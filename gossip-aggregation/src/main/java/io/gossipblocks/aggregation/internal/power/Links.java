package io.gossipblocks.aggregation.internal.power;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Sequences;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A node's links: it sends along the outgoing ones, and keeps the latest amount heard on each
 * incoming one, so that loss only makes an amount stale. Amounts are logarithms, which no growth
 * overflows, so the vector never needs rescaling.
 */
final class Links {
  /** An incoming link that is silent for this many cycles is gone, or its node is. */
  private static final int SILENT_ROUNDS = 30;

  /** Loss alone rarely silences a link for so long. */
  private static final int DOUBTFUL_ROUNDS = 10;

  private record Link(Peer target, double logWeight) {}

  /** The links, by their targets' ids. */
  private record Outgoing(TreeMap<Long, Link> links, double logTotal) {}

  private record Heard(long incarnation, Flow flow, long inRound) {}

  private final ProtocolContext context;
  private final int maxLinks;
  private final Channel<Flow> channel;
  private final LinkedHashMap<Long, Heard> incoming = new LinkedHashMap<>();
  private volatile Outgoing outgoing = new Outgoing(new TreeMap<>(), 0);
  private Outgoing served = outgoing;
  private long round;

  /** The target with which a cycle begins: the first that the last cycle had no room for. */
  private long firstTarget = Long.MIN_VALUE;

  Links(ProtocolContext context, PowerSettings settings) {
    context.dependsOn(settings.peers);
    this.context = context;
    this.maxLinks = settings.maxLinks;
    this.round = Sequences.first(context);
    this.channel = context.channel(settings.name, Flow.FORMAT, this::onFlow);
  }

  /** Any thread. */
  void set(Map<Peer, ? extends Number> weights) {
    Checks.range("the number of links", weights.size(), 0, maxLinks);
    TreeMap<Long, Link> links = new TreeMap<>();
    weights.forEach(
        (target, number) -> {
          double weight = Checks.range("a weight", number.doubleValue(), 0, Double.MAX_VALUE);
          if (weight > 0 && links.put(target.id(), new Link(target, Math.log(weight))) != null) {
            throw new IllegalArgumentException("two links lead to node " + target.hexId());
          }
        });
    double logTotal = Double.NEGATIVE_INFINITY;
    for (Link link : links.values()) {
      logTotal = logSum(logTotal, link.logWeight);
    }
    outgoing = new Outgoing(links, logTotal);
  }

  /** Returns whether the outgoing links have just changed, or an incoming one seems to be gone. */
  boolean areChanging() {
    return !outgoing.equals(served)
        || incoming.values().stream()
            .anyMatch(
                heard ->
                    round - heard.inRound > DOUBTFUL_ROUNDS
                        && heard.flow.logAmount() != Flow.NOTHING);
  }

  /** Sends a value along each link: times its weight, or shared out by the weights. */
  @SuppressWarnings("ReferenceEquality") // Each call of set makes a new object.
  void send(double logValue, boolean isShared) {
    Outgoing now = outgoing;
    if (now != served) {
      List<Link> gone = new ArrayList<>(served.links.values());
      gone.removeIf(link -> now.links.containsKey(link.target.id()));
      gone.forEach(link -> channel.send(link.target, new Flow(round, Flow.NOTHING)));
      served = now;
    }
    double perWeight = isShared ? logValue - now.logTotal : logValue;
    boolean allSent = true;
    for (Map<Long, Link> part :
        List.of(now.links.tailMap(firstTarget), now.links.headMap(firstTarget))) {
      for (Link link : part.values()) {
        boolean isSent = channel.send(link.target, new Flow(round, perWeight + link.logWeight));
        if (allSent && !isSent) {
          allSent = false;
          firstTarget = link.target.id();
        }
      }
    }
  }

  /** Ends a cycle, and returns the logarithm of the sum of the incoming amounts. */
  double collect() {
    round++;
    incoming.values().removeIf(heard -> round - heard.inRound > SILENT_ROUNDS);
    double logTotal = Double.NEGATIVE_INFINITY;
    for (Heard heard : incoming.values()) {
      if (heard.flow.logAmount() != Flow.NOTHING) {
        logTotal = logSum(logTotal, heard.flow.logAmount());
      }
    }
    return logTotal;
  }

  private void onFlow(Peer from, Flow flow) {
    Heard before = incoming.get(from.id());
    if (before == null && incoming.size() >= maxLinks) {
      context.counter("power.links-ignored").increment();
    } else if (before == null
        || from.incarnation() > before.incarnation
        || (from.incarnation() == before.incarnation && flow.round() > before.flow.round())) {
      incoming.put(from.id(), new Heard(from.incarnation(), flow, round));
    }
  }

  /** Returns ln(e^a + e^b), where at most one is minus infinity. */
  static double logSum(double a, double b) {
    return Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
  }
}
