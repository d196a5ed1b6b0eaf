package io.gossipblocks.aggregation;

import io.gossipblocks.aggregation.internal.power.PowerIterationProtocol;
import io.gossipblocks.aggregation.internal.power.PowerSettings;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import java.util.function.Consumer;

/**
 * Finds the dominant eigenvalue of a weighted graph, and each node's component of its eigenvector:
 * a node's score, times the eigenvalue, is the weighted sum of the scores that link to it. The
 * graph must be strongly connected; if it is not, the figures mean nothing. {@link PageRank} takes
 * any.
 *
 * <p>An instance holds settings, and is immutable. Give all nodes the same.
 */
public final class PowerIteration implements Protocol<Eigenvector> {
  private final PowerSettings settings;

  private PowerIteration(PowerSettings settings) {
    this.settings = settings;
  }

  /** Returns the default settings, with this sampler for what is aggregated. */
  public static PowerIteration over(PeerSampler peers) {
    return new PowerIteration(new PowerSettings(peers, "eigenvector", 0.5));
  }

  /**
   * Returns a copy with another name, so that several can share a node; "eigenvector" by default.
   */
  public PowerIteration name(String name) {
    return with(copy -> copy.name = Checks.name("name", name, PowerSettings.MAX_NAME_BYTES));
  }

  /**
   * Returns a copy in which a node keeps this share of its old value each cycle, from 0 to 0.99;
   * the default is 0.5. Less is quicker, but a periodic graph needs some to converge.
   */
  public PowerIteration inertia(double share) {
    return with(copy -> copy.damping = Checks.range("inertia", share, 0, 0.99));
  }

  /**
   * Returns a copy that allows this many links in each direction, from 1 to 1,048,576; the default
   * is 65,536. More outgoing ones are refused, and more incoming ones are ignored and counted.
   */
  public PowerIteration maxLinks(int links) {
    return with(
        copy -> copy.maxLinks = Checks.range("maxLinks", links, 1, PowerSettings.MAX_LINKS));
  }

  @Override
  public Eigenvector start(ProtocolContext context) {
    return new PowerIterationProtocol(context, settings);
  }

  private PowerIteration with(Consumer<PowerSettings> change) {
    return new PowerIteration(settings.with(change));
  }
}
