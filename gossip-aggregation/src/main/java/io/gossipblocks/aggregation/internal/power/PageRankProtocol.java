package io.gossipblocks.aggregation.internal.power;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Result;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;

/**
 * PageRank: y = (1 − d) + d · (the shares of y that arrive), and the score is y over the sum of all
 * y. Dividing by that sum is the same as letting a node without links jump anywhere.
 *
 * <p>With d below 1 the step is a contraction, so it converges in whatever order the amounts
 * arrive.
 *
 * <p>Source: Page, Brin, Motwani and Winograd, "The PageRank citation ranking: Bringing order to
 * the web" (1999).
 */
public final class PageRankProtocol implements Centrality {
  private static final String Y = "y";

  /** A node has this value while its y moves. */
  private static final String MOVING = "moving";

  /** A step of s leaves at most s/(1 − d) to go; y has settled once that is this share of it. */
  private static final double SETTLED = 1e-3;

  /** Loss can hide a step, so y must stay put for this many cycles. */
  private static final int CALM_CYCLES = 3;

  /** Smaller steps are rounding, and not worth telling. */
  private static final double LEAST_STEP = 1e-10;

  /** The sum of all y is at most the number of nodes, so a y far above it is a peer's mistake. */
  private static final double MAX_Y_PER_NODE = 16;

  private static final long MAX_NODES = 1L << 32;

  private final double damping;
  private final Links links;
  private final Aggregation totals;
  private final Aggregator<Double> sum;
  private final Aggregator<Long> size;
  private final Aggregator<Long> moving;
  private double y = 1;
  private double toldY = y;
  private int calmCycles;
  private volatile boolean isSettled;
  private volatile double score = Double.NaN;

  public PageRankProtocol(ProtocolContext context, PowerSettings settings) {
    damping = settings.damping;
    links = new Links(context, settings);
    totals = settings.aggregation(context, "sum", 30, true).handle();
    totals.set(Y, y);
    totals.set(MOVING, 1);
    moving = totals.count(MOVING);
    sum = totals.sum(Y);
    size = totals.count();
    context.every(context.timing().cycle(), this::onCycle);
  }

  private void onCycle() {
    long nodes = size.result().filter(Result::hasValue).map(Result::value).orElse(MAX_NODES);
    double before = y;
    y = Math.min(1 - damping + damping * Math.exp(links.collect()), MAX_Y_PER_NODE * nodes);
    noteStep(links.areChanging() || Math.abs(y - before) > SETTLED * (1 - damping) * y);
    links.send(Math.log(y), true);
    if (Math.abs(y - toldY) > LEAST_STEP * y) {
      toldY = y;
      totals.set(Y, y);
    }
    sum.current().filter(total -> total > 0).ifPresent(total -> score = Math.min(1, y / total));
    isSettled =
        moving.current().orElse(1L) == 0 && calmCycles == CALM_CYCLES && !Double.isNaN(score);
  }

  private void noteStep(boolean isLarge) {
    if (isLarge && calmCycles == CALM_CYCLES) {
      totals.set(MOVING, 1);
    } else if (!isLarge && calmCycles == CALM_CYCLES - 1) {
      totals.remove(MOVING);
    }
    calmCycles = isLarge ? 0 : Math.min(CALM_CYCLES, calmCycles + 1);
  }

  @Override
  public boolean isSettled() {
    return isSettled;
  }

  @Override
  public void setLinks(Map<Peer, ? extends Number> weights) {
    links.set(weights);
  }

  @Override
  public OptionalDouble score() {
    return known(score);
  }

  @Override
  public CompletableFuture<Void> ready() {
    return totals.ready();
  }

  static OptionalDouble known(double figure) {
    return Double.isFinite(figure) ? OptionalDouble.of(figure) : OptionalDouble.empty();
  }
}
