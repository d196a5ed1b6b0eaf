package io.gossipblocks.dht;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.dht.internal.links.SymphonyLinks;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.routing.LongLinks;

/**
 * A DHT with random two-way links, of which only the density is maintained. Newcomers' links
 * replace most of those that churn takes, which makes it the choice for most clusters.
 *
 * <pre>{@code
 * DhtRouter router = node.install(Symphony.over(peers));
 * Peer owner = router.lookup(Key.of("cart/17")).join().owner();
 * }</pre>
 */
public final class Symphony extends Dht<Symphony> {
  private final double lambda;
  private final double tolerance;
  private final boolean lookahead;

  private Symphony(DhtSettings settings, double lambda, double tolerance, boolean lookahead) {
    super(settings);
    this.lambda = lambda;
    this.tolerance = tolerance;
    this.lookahead = lookahead;
  }

  /** Returns the default settings over a sampler. */
  public static Symphony over(PeerSampler peers) {
    return new Symphony(new DhtSettings(peers, "symphony"), 2, 0.3, true);
  }

  /**
   * Sets the density λ: how many long links a node keeps on each side for each factor of e in
   * distance. From 0.5 to 8, and 2 by default; see {@link RoutingModel#lambdaFor}.
   */
  public Symphony lambda(double lambda) {
    return new Symphony(settings, Checks.range("lambda", lambda, 0.5, 8), tolerance, lookahead);
  }

  /**
   * Sets Δλ/λ: by what share the density may stray before it is corrected. From 0.1 to 0.9, and 0.3
   * by default. One link more or less is always tolerated.
   */
  public Symphony tolerance(double share) {
    return new Symphony(settings, lambda, Checks.range("tolerance", share, 0.1, 0.9), lookahead);
  }

  /** Sets whether hops are chosen by the links' own links, as they are by default. */
  public Symphony lookahead(boolean lookahead) {
    return new Symphony(settings, lambda, tolerance, lookahead);
  }

  @Override
  Symphony with(DhtSettings changed) {
    return new Symphony(changed, lambda, tolerance, lookahead);
  }

  @Override
  LongLinks longLinks(LongLinks.Site site) {
    return new SymphonyLinks(site, lambda, lambda * tolerance, lookahead);
  }
}
