package io.gossipblocks.membership;

import io.gossipblocks.api.Members;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.membership.internal.MembersHandle;
import io.gossipblocks.membership.internal.list.Tags;
import io.gossipblocks.membership.internal.swim.MembershipSettings;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The full member list, with each member's tags, by SWIM with Lifeguard and witnesses.
 *
 * <pre>{@code
 * Members members = node.install(Membership.over(peers).tag("http", "8080"));
 * members.watch(change -> System.out.println(change.kind() + " " + change.member()));
 * }</pre>
 *
 * <p>The sampler only introduces nodes to each other, at the start and after a partition. Every
 * member must reach every other, directly or through a relay.
 *
 * <p>An instance holds settings only, and is immutable.
 */
public final class Membership implements Protocol<Members> {
  private final PeerSampler peers;
  private final MembershipSettings settings;

  private Membership(PeerSampler peers, MembershipSettings settings) {
    this.peers = peers;
    this.settings = settings;
  }

  /** Returns the list of the nodes that a sampler reaches, and that install this block. */
  public static Membership over(PeerSampler peers) {
    return new Membership(Objects.requireNonNull(peers, "peers"), new MembershipSettings());
  }

  /** Returns a copy that joins with this tag too; see {@link Members#changeTags} for the limits. */
  public Membership tag(String key, String value) {
    return tags(Collections.singletonMap(key, value));
  }

  /** Returns a copy that joins with these tags too. */
  public Membership tags(Map<String, String> tags) {
    return with(s -> s.tags = Tags.changed(s.tags, tags, List.of()));
  }

  /**
   * Returns a copy that gives a suspect at least this long to speak up, from 1 ms to an hour. That
   * is the pause which a member survives, and most of the time until a crash is known. The default
   * is three cycles, but at least 3 s. Give all members the same.
   */
  public Membership suspicion(Duration time) {
    Checks.range("suspicion", time, Duration.ofMillis(1), Duration.ofHours(1));
    return with(s -> s.suspicion = time);
  }

  /**
   * Returns a copy in which a member that has failed, or has left and {@linkplain
   * Members#setWillReturn will return}, keeps its place on a {@link HashRing} for this long: up to
   * 30 days, and 5 minutes by default. Give all members the same.
   */
  public Membership retention(Duration time) {
    Checks.range("retention", time, Duration.ZERO, Duration.ofDays(30));
    return with(s -> s.retention = time);
  }

  /** Returns a copy with this name for its channel and counters; "members" by default. */
  public Membership name(String name) {
    return with(s -> s.name = Checks.name("name", name));
  }

  @Override
  public Members start(ProtocolContext context) {
    return new MembersHandle(context, peers, settings);
  }

  private Membership with(Consumer<MembershipSettings> change) {
    return new Membership(peers, settings.with(change));
  }
}
