package io.gossipblocks.aggregation;

import io.gossipblocks.aggregation.internal.power.EigenIteration;
import io.gossipblocks.aggregation.internal.power.PowerOptions;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;

/**
 * Finds the dominant eigenvalue of a weighted graph, and each node's component of its eigenvector:
 * a node's score, times the eigenvalue, is the weighted sum of the scores that link to it. The
 * graph must be strongly connected; if it is not, the figures mean nothing. {@link PageRank} takes
 * any.
 *
 * <p>An instance holds settings, and is immutable. Give all nodes the same.
 */
public final class PowerIteration implements Protocol<Eigenvector> {
  private final PowerOptions options;

  private PowerIteration(PowerOptions options) {
    this.options = options;
  }

  /** Returns the default settings, with this sampler for what is aggregated. */
  public static PowerIteration over(PeerSampler peers) {
    return new PowerIteration(PowerOptions.of(peers, "eigenvector", 0.5));
  }

  /**
   * Returns a copy with another name, so that several can share a node; "eigenvector" by default.
   */
  public PowerIteration name(String name) {
    return new PowerIteration(options.withName(name));
  }

  /**
   * Returns a copy in which a node keeps this share of its old value each cycle, from 0 to 0.99;
   * the default is 0.5. Less is quicker, but a periodic graph needs some to converge.
   */
  public PowerIteration inertia(double share) {
    return new PowerIteration(options.withDamping(Checks.range("inertia", share, 0, 0.99)));
  }

  /**
   * Returns a copy that allows this many links in each direction, from 1 to 1,048,576; the default
   * is 65,536. More outgoing ones are refused, and more incoming ones are ignored and counted.
   */
  public PowerIteration maxLinks(int links) {
    return new PowerIteration(options.withMaxLinks(links));
  }

  @Override
  public Eigenvector start(ProtocolContext context) {
    return new EigenIteration(context, options);
  }
}
