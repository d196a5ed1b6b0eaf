package io.gossipblocks.aggregation;

import io.gossipblocks.aggregation.internal.power.PageRankProtocol;
import io.gossipblocks.aggregation.internal.power.PowerSettings;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import java.util.function.Consumer;

/**
 * Finds each node's PageRank in any weighted graph. The scores add up to 1, and a node without
 * links jumps anywhere.
 *
 * <pre>{@code
 * Centrality rank = node.install(PageRank.over(peers));
 * rank.setLinks(Map.of(friend, 1.0));
 * }</pre>
 *
 * <p>An instance holds settings, and is immutable. Give all nodes the same.
 */
public final class PageRank implements Protocol<Centrality> {
  private final PowerSettings settings;

  private PageRank(PowerSettings settings) {
    this.settings = settings;
  }

  /** Returns the default settings, with this sampler for what is aggregated. */
  public static PageRank over(PeerSampler peers) {
    return new PageRank(new PowerSettings(peers, "pagerank", 0.85));
  }

  /** Returns a copy with another name, so that several can share a node; "pagerank" by default. */
  public PageRank name(String name) {
    return with(copy -> copy.name = Checks.name("name", name, PowerSettings.MAX_NAME_BYTES));
  }

  /**
   * Returns a copy with this chance of following a link, from 0 to 0.99; the default is 0.85. The
   * nearer it is to 1, the more cycles the scores take.
   */
  public PageRank damping(double damping) {
    return with(copy -> copy.damping = Checks.range("damping", damping, 0, 0.99));
  }

  /**
   * Returns a copy that allows this many links in each direction, from 1 to 1,048,576; the default
   * is 65,536. More outgoing ones are refused, and more incoming ones are ignored and counted.
   */
  public PageRank maxLinks(int links) {
    return with(
        copy -> copy.maxLinks = Checks.range("maxLinks", links, 1, PowerSettings.MAX_LINKS));
  }

  @Override
  public Centrality start(ProtocolContext context) {
    return new PageRankProtocol(context, settings);
  }

  private PageRank with(Consumer<PowerSettings> change) {
    return new PageRank(settings.with(change));
  }
}
