package io.gossipblocks.sampling;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.internal.group.GroupSampling;
import io.gossipblocks.sampling.internal.view.NewscastSettings;
import java.util.Objects;

/**
 * A sampler of the nodes that give the same name: a zone, a role or a slice. Any block installed on
 * it runs among those nodes alone, and needs no name of its own for that.
 *
 * <pre>{@code
 * PeerSampler zone = node.install(Group.over(peers, "zone-b"));
 * Aggregation inZone = node.install(Aggregation.over(zone));
 * }</pre>
 *
 * <p>It needs no member list, so it costs the same in a cluster of any size. A node may be in
 * several groups, and in a group within a group. To move it, uninstall the group, which takes the
 * blocks on it along, and install another.
 *
 * <p>It is ready with its first peer, or as a group of one once it has searched in vain: for a few
 * cycles in a small cluster, and for 20 in a large one. It goes on searching, so islands merge.
 *
 * <p>An instance holds settings only, and is immutable.
 */
public final class Group implements Protocol<PeerSampler> {
  private final PeerSampler peers;
  private final String name;
  private final NewscastSettings settings;

  private Group(PeerSampler peers, String name, NewscastSettings settings) {
    this.peers = peers;
    this.name = name;
    this.settings = settings;
  }

  /** Returns the group of this name, of 1 to 128 bytes, among the nodes that a sampler reaches. */
  public static Group over(PeerSampler peers, String name) {
    return new Group(
        Objects.requireNonNull(peers, "peers"),
        Checks.name("name", name),
        new NewscastSettings().with(s -> s.name = "group"));
  }

  /** Returns a copy with this view size, from 2 to 128; 30 by default. */
  public Group viewSize(int size) {
    Checks.range("viewSize", size, 2, Newscast.MAX_VIEW_SIZE);
    return new Group(peers, name, settings.with(s -> s.viewSize = size));
  }

  @Override
  public PeerSampler start(ProtocolContext context) {
    return GroupSampling.start(context, peers, name, settings);
  }
}
