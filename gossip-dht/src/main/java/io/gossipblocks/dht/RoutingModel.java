package io.gossipblocks.dht;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.dht.internal.ring.Arcs;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Predicts the mean hops of greedy routing, after Péter Kersch's dissertation on DHT overlays
 * (2008). Seen on a logarithmic scale of distance, a node's long links have a density λ, and the
 * gaps between them a coefficient of variation: 1 for Symphony, and 0 for Chord, whose λ is 1/ln 2.
 *
 * <p>The bounds are for one-way links without lookahead, so Symphony does better than they say.
 * Immutable.
 */
public final class RoutingModel {
  private static final double LEAST_LAMBDA = 0.01;
  private static final double MOST_LAMBDA = 1000;
  private static final double EULER = 0.5772156649015329;

  private final double lambda;
  private final double variation;

  private RoutingModel(double lambda, double variation) {
    this.lambda = lambda;
    this.variation = variation;
  }

  /** Returns the model of links with a density from 0.01 to 1,000 and a variation from 0 to 10. */
  public static RoutingModel of(double lambda, double variation) {
    return new RoutingModel(
        Checks.range("lambda", lambda, LEAST_LAMBDA, MOST_LAMBDA),
        Checks.range("variation", variation, 0, 10));
  }

  /**
   * Estimates the model from the gaps between real links, over the half ring that follows each
   * node. Only gaps between two links count, so for random links λ reads high by about one part in
   * their number. Nodes are taken to lie at their ids, as they do without virtual nodes.
   *
   * @param longLinks for any number of nodes, what {@link DhtRouter#longLinks} returns
   * @return empty if there are fewer than two gaps
   */
  public static Optional<RoutingModel> estimate(Map<Peer, ? extends Collection<Peer>> longLinks) {
    double[] gaps =
        longLinks.entrySet().stream()
            .flatMapToDouble(node -> Arrays.stream(gaps(node.getKey(), node.getValue())))
            .sorted()
            .toArray();
    double mean = Arrays.stream(gaps).average().orElse(0);
    if (gaps.length < 2 || mean == 0) {
      return Optional.empty();
    }
    double variance = Arrays.stream(gaps).map(g -> (g - mean) * (g - mean)).sum() / gaps.length;
    return Optional.of(new RoutingModel(1 / mean, Math.sqrt(variance) / mean));
  }

  /**
   * Returns the least λ, from 0.01, whose {@link #poissonBound} is at most {@code hops}.
   *
   * @throws IllegalArgumentException if not even a λ of 1,000 would do
   */
  public static double lambdaFor(double hops, long nodes, int shortLinks) {
    double fewest = of(MOST_LAMBDA, 1).poissonBound(nodes, shortLinks);
    if (Checks.finite("hops", hops) < fewest) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "hops must be at least %.2f for %d nodes, but is %s",
              fewest,
              nodes,
              hops));
    }
    double low = LEAST_LAMBDA;
    double high = MOST_LAMBDA;
    while (high - low > 1e-9) {
      double middle = (low + high) / 2;
      if (of(middle, 1).poissonBound(nodes, shortLinks) > hops) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  /** Returns λ, the number of links for each factor of e in distance. */
  public double lambda() {
    return lambda;
  }

  /** Returns c_v, the standard deviation of the gaps between links over their mean. */
  public double variation() {
    return variation;
  }

  /** Returns a bound on the mean hops that holds however links of this λ and variation lie. */
  public double generalBound(long nodes, int shortLinks) {
    double progress = -StrictMath.log1p(-StrictMath.exp(-(1 + variation * variation) / lambda / 2));
    return length(nodes, shortLinks) / progress + 2.41 * lambda / (progress * progress);
  }

  /** Returns the tighter bound for links of this λ that are drawn at random, as Symphony's are. */
  public double poissonBound(long nodes, int shortLinks) {
    double progress = harmonic(lambda);
    double spread = 1.645 - trigamma(1 + lambda);
    return length(nodes, shortLinks) / progress + spread / (progress * progress) + 1;
  }

  @Override
  public String toString() {
    return "RoutingModel[lambda=" + lambda + ", variation=" + variation + "]";
  }

  private static double[] gaps(Peer node, Collection<Peer> links) {
    double[] depths =
        links.stream()
            .mapToLong(link -> link.id() - node.id())
            .filter(arc -> arc > 0)
            .mapToDouble(Arcs::depth)
            .sorted()
            .toArray();
    return IntStream.range(1, depths.length).mapToDouble(i -> depths[i] - depths[i - 1]).toArray();
  }

  /** The mean way, on the logarithmic scale, from a random key to within the short links. */
  private static double length(long nodes, int shortLinks) {
    Checks.atLeast("nodes", nodes, 1);
    Checks.atLeast("shortLinks", shortLinks, 1);
    return Math.max(0, StrictMath.log((double) nodes) - harmonic(shortLinks - 1) - 0.42);
  }

  // Both functions step up by their recurrence to where the asymptotic series is exact enough.
  private static double harmonic(double x) {
    if (x < 20) {
      return harmonic(x + 1) - 1 / (x + 1);
    }
    return StrictMath.log(x) + EULER + 1 / (2 * x) - (1 - 1 / (10 * x * x)) / (12 * x * x);
  }

  private static double trigamma(double x) {
    if (x < 20) {
      return trigamma(x + 1) + 1 / (x * x);
    }
    return 1 / x + 1 / (2 * x * x) + (1 - 1 / (5 * x * x)) / (6 * x * x * x);
  }
}
