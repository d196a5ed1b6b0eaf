package io.gossipblocks.aggregation.internal.power;

import io.gossipblocks.aggregation.Eigenvector;
import io.gossipblocks.aggregation.internal.answer.Means;
import io.gossipblocks.aggregation.internal.answer.QueryRegistry;
import io.gossipblocks.aggregation.internal.answer.StandingQuestion;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Result;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Asynchronous power iteration. Each cycle a node sends x along its links, and then moves x towards
 * b/λ, where b is the sum that arrives. λ is the geometric mean of the growth b/x over all nodes,
 * which tends to the eigenvalue. The norm is aggregated too, but only to report the score.
 *
 * <p>Every fixed point is an eigenvector. A link's last amount stands until the next arrives, so
 * loss and delay change the pace, and not the result.
 *
 * <p>Source: Jelasity, Canright and Engø-Monsen, "Asynchronous distributed power iteration with
 * gossip-based normalization" (2007).
 */
public final class PowerIterationProtocol implements Eigenvector {
  private static final String GROWTH = "growth";
  private static final String X = "x";

  /** No real growth is beyond the range of a double, so one absurd amount moves x only so far. */
  private static final double MAX_LOG_GROWTH = 750;

  /** A joiner believes no scale beyond this, which drift does not reach. */
  private static final double MAX_LOG_X = 1e7;

  /** Where the logarithm of x is more than this too high, a cycle halves the excess. */
  private static final double FAR = 10;

  /** A score has settled once it, and the node's growth, are steady to this share. */
  private static final double SETTLED = 1e-3;

  private final double logKept;
  private final double logTaken;
  private final Links links;
  private final QueryRegistry growths;
  private final QueryRegistry lengths;
  private final Aggregator<Double> meanGrowth;
  private final StandingQuestion<Double> norm;
  private double logX = Double.NaN;
  private volatile double logEigenvalue = Double.NaN;
  private volatile double score = Double.NaN;
  private volatile double scoreBefore = Double.NaN;
  private volatile boolean growsLikeAll;
  private long reportedEpoch = -1;

  public PowerIterationProtocol(ProtocolContext context, PowerSettings settings) {
    logKept = Math.log(settings.damping);
    logTaken = Math.log(1 - settings.damping);
    links = new Links(context, settings);
    growths = settings.aggregation(context, GROWTH, 10, false);
    lengths = settings.aggregation(context, "norm", 30, false);
    meanGrowth = growths.handle().average(GROWTH);
    norm = lengths.ask(Means.logNorm(X));
    context.every(context.timing().cycle(), this::onCycle);
  }

  private void onCycle() {
    Result<Double> growth = meanGrowth.result().orElse(null);
    if (growth != null) {
      logEigenvalue = growth.hasValue() ? bounded(growth.value()) : Double.NaN;
    }
    if (!Double.isNaN(logX)) {
      links.send(logX, false);
      update(links.collect());
      lengths.set(X, logX);
      norm.result().filter(Result::hasValue).ifPresent(this::report);
    } else {
      start(growth, links.collect());
    }
  }

  /** A new cluster starts from x = 1; a joiner takes the scale that the others have drifted to. */
  private void start(@Nullable Result<Double> growth, double logB) {
    if (growth != null && !growth.hasValue()) {
      logX = 0;
    } else if (growth != null && Math.abs(logB) < MAX_LOG_X) {
      logX = logB - logEigenvalue;
    }
  }

  /** Until λ is known x stays as it is, so that the first growth is measured on a still vector. */
  private void update(double logB) {
    double logGrowth = bounded(logB - logX);
    growths.set(GROWTH, logB == Double.NEGATIVE_INFINITY ? null : logGrowth);
    if (!Double.isNaN(logEigenvalue)) {
      double logGap = logGrowth - logEigenvalue;
      growsLikeAll = Math.abs(logGap) < SETTLED;
      logX += Links.logSum(logKept, logTaken + logGap);
      // Inertia lets x fall only by a fixed factor, which from far too high takes ages.
      if (logGap < -FAR && logB != Double.NEGATIVE_INFINITY) {
        logX += Math.min(0, (logGap + FAR) / 2 - logKept);
      }
    }
  }

  /** The scale drifts while λ settles, so the norm fits only the x that went into it. */
  private void report(Result<Double> logNorm) {
    if (logNorm.epoch() != reportedEpoch && norm.ownInput(logNorm, X) instanceof Double logThen) {
      reportedEpoch = logNorm.epoch();
      scoreBefore = score;
      score = Math.min(1, Math.exp(logThen - logNorm.value()));
    }
  }

  private static double bounded(double logGrowth) {
    return Math.max(-MAX_LOG_GROWTH, Math.min(MAX_LOG_GROWTH, logGrowth));
  }

  @Override
  public void setLinks(Map<Peer, ? extends Number> weights) {
    links.set(weights);
  }

  @Override
  public OptionalDouble score() {
    return PageRankProtocol.known(score);
  }

  @Override
  public boolean isSettled() {
    return growsLikeAll && Math.abs(score - scoreBefore) <= SETTLED * score;
  }

  @Override
  public OptionalDouble eigenvalue() {
    return PageRankProtocol.known(Math.exp(logEigenvalue));
  }

  @Override
  public CompletableFuture<Void> ready() {
    return growths.ready();
  }
}
