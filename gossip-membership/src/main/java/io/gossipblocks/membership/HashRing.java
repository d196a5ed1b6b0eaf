package io.gossipblocks.membership;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.KeyService;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.membership.internal.MembersHandle;
import io.gossipblocks.membership.internal.ring.HashRingSettings;
import io.gossipblocks.membership.internal.ring.RingRouter;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * A {@link DhtRouter} over the member list, by consistent hashing. A lookup takes no message, the
 * members' shares are even, and a key's holders are in distinct zones. It is the store's router for
 * clusters of up to about a thousand nodes.
 *
 * <pre>{@code
 * DhtRouter ring = node.install(HashRing.over(members).spreadOver("zone"));
 * }</pre>
 *
 * <p>A member that has failed, or has left and {@linkplain Members#setWillReturn will return},
 * keeps its place for the list's {@linkplain Membership#retention retention}, so that a restart
 * moves no keys. Lookups name it meanwhile; questions to a {@link KeyService} go to the next
 * member.
 *
 * <p>Every member that matches has a place, so each must install the ring, with the same settings.
 * An instance holds settings only, and is immutable.
 */
public final class HashRing implements Protocol<DhtRouter> {
  private final MembersHandle members;
  private final HashRingSettings settings;

  private HashRing(MembersHandle members, HashRingSettings settings) {
    this.members = members;
    this.settings = settings;
  }

  /**
   * Returns the ring of all members, as one zone.
   *
   * @throws IllegalArgumentException if the handle is not one that {@link Membership} gave
   */
  public static HashRing over(Members members) {
    if (Objects.requireNonNull(members, "members") instanceof MembersHandle handle) {
      return new HashRing(handle, new HashRingSettings());
    }
    throw new IllegalArgumentException("a hash ring needs the handle that Membership gave");
  }

  /**
   * Returns a copy that takes a key's holders from distinct values of this tag, such as zones or
   * racks, while there are any to spare, and then as evenly as it can. Members without the tag
   * count as one zone.
   */
  public HashRing spreadOver(String tag) {
    return with(s -> s.zoneTag = Checks.name("a tag's key", tag));
  }

  /** Returns a copy on which only those that match have a place. The others can look keys up. */
  public HashRing only(TagSelector selector) {
    return with(s -> s.selector = Objects.requireNonNull(selector, "selector"));
  }

  /** Returns a copy with this name for the channel of its services; "ring" by default. */
  public HashRing name(String name) {
    return with(s -> s.name = Checks.name("name", name));
  }

  @Override
  public DhtRouter start(ProtocolContext context) {
    return new RingRouter(context, members, settings);
  }

  private HashRing with(Consumer<HashRingSettings> change) {
    return new HashRing(members, settings.with(change));
  }
}
