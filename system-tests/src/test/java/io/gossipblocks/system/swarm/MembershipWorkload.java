package io.gossipblocks.system.swarm;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Member;
import io.gossipblocks.api.MemberChange;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.api.internal.WholeRing;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.membership.internal.MembersHandle;
import io.gossipblocks.membership.internal.ring.HashRingSettings;
import io.gossipblocks.membership.internal.ring.RingRouter;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The member list with changing tags, its leader, and a hash ring over it. */
final class MembershipWorkload implements Routers {
  private static final class Observer {
    Members list;
    DhtRouter ring;

    /** The list as the events tell it. */
    final Map<Long, Member> told = new HashMap<>();

    Optional<Member> leader = Optional.empty();
    int version;
  }

  private final Cluster cluster;
  private final Dice dice;
  private final boolean mayReturn;
  private final HashRingSettings ring = new HashRingSettings();
  private final int zones;
  private final int largestTag;
  private final Deployment<Observer> observers;

  MembershipWorkload(Cluster cluster, Dice dice, Function<SimNode, PeerSampler> peers) {
    this.cluster = cluster;
    this.dice = dice;
    mayReturn = dice.chance(0.5);
    zones = dice.between(1, 4);
    ring.zoneTag = "zone";
    // The store's work at each change of the ring grows with the positions, so few seeds have all.
    if (cluster.plan.size() > 8
        || cluster.plan.faults().contains(Fault.SCALE_UP)
        || dice.chance(0.95)) {
      ring.positions = dice.oneOf(2, 4, 8);
    }

    largestTag = cluster.plan.size() > 16 ? 20 : dice.oneOf(20, 20, 3000);
    Duration retention = cluster.plan.cycles(dice.oneOf(0, 10, 60));
    observers = cluster.deploy(node -> install(node, peers.apply(node), retention));
  }

  private Observer install(SimNode node, PeerSampler peers, Duration retention) {
    Observer observer = new Observer();
    Map<String, String> tags = Map.of("zone", "z" + node.index() % zones);
    cluster.judge.note("tags", node.self(), tags);
    observer.list = cluster.install(node, Membership.over(peers).tags(tags).retention(retention));
    observer.list.setWillReturn(mayReturn && dice.chance(0.5));
    observer.list.watch(change -> hear(node, observer, change));
    observer.list.watchLeader(TagSelector.all(), leader -> observer.leader = leader);
    observer.ring =
        cluster.install(
            node, context -> new RingRouter(context, (MembersHandle) observer.list, ring));
    return observer;
  }

  @Override
  public DhtRouter routerOf(SimNode node) {
    return observers.on(node).ring;
  }

  @Override
  public boolean isSteady() {
    Set<Peer> live = cluster.live().stream().map(SimNode::self).collect(Collectors.toSet());
    return observers.live().stream()
        .allMatch(
            observer ->
                observer.ring instanceof WholeRing ring
                    && live.equals(Set.copyOf(ring.nodes()))
                    && observer.list.all().size() == live.size());
  }

  @Override
  public List<Peer> holders(Key key, int count) {
    return observers
        .live()
        .get(0)
        .ring
        .lookupLocally(key, count)
        .map(Lookup::nodes)
        .orElse(List.of());
  }

  private void hear(SimNode node, Observer observer, MemberChange change) {
    Member member = change.member();
    cluster.judge.requireNoted(node, "tags", member.peer(), member.tags());
    boolean isGone = List.of(Member.Status.FAILED, Member.Status.LEFT).contains(member.status());
    long id = member.peer().id();
    Member before = isGone ? observer.told.remove(id) : observer.told.put(id, member);
    boolean isJoin = change.kind() == MemberChange.Kind.JOINED;
    Judge.require(isJoin == (before == null), "%s heard %s after %s", node, change, before);
    Judge.require(
        change.kind() != MemberChange.Kind.FAILED || !isCalmEnough(),
        "%s heard %s, though nobody was out of reach",
        node,
        change);
  }

  /** Loss may be so heavy that it hides a node; the other gentle faults must fail nobody. */
  private boolean isCalmEnough() {
    return cluster.judge.keepsRecords()
        && cluster.plan.isGentle()
        && cluster.plan.isPrompt()
        && !cluster.plan.faults().contains(Fault.LOSS);
  }

  @Override
  public void act(SimNode node) {
    Observer observer = observers.on(node);
    Map<String, String> tags = new TreeMap<>(Map.of("zone", "z" + node.index() % zones));
    tags.put("k" + dice.between(0, 2), ++observer.version + "v".repeat(dice.skewed(1, largestTag)));
    if (dice.chance(0.3)) {
      cluster.judge.note("tags", node.self(), tags);
      cluster.judge.watch(
          node,
          "a change of tags",
          observer.list.changeTags(tags, List.of("k0", "k1", "k2")),
          done -> {},
          failure -> {});
    }
  }

  @Override
  public void checkSafety(SimNode node) {
    cluster.checkPeers(node, "sample of members", observers.on(node).list.view(), 30);
  }

  /** A node that has flapped stays out for 10, 20 or 40 suspicions. */
  @Override
  public int patience() {
    return 100 + 50 * (int) Math.max(3, 3000 / cluster.plan.timing().cycle().toMillis());
  }

  @Override
  public void checkConverged() {
    Map<Peer, Map<String, String>> truth =
        tagsOf(observers.live().stream().map(observer -> observer.list.self()));
    Observer first = observers.live().get(0);
    for (SimNode node : cluster.live()) {
      Observer observer = observers.on(node);
      Members list = observer.list;
      Judge.requireReady(node, observer.ring);
      Judge.require(tagsOf(list.all().stream()).equals(truth), "%s lists %s", node, list.all());
      Stream<Member> told = Stream.concat(observer.told.values().stream(), Stream.of(list.self()));
      Judge.require(tagsOf(told).equals(truth), "%s was told of %s", node, observer.told);
      Optional<Peer> leader = list.leader().map(Member::peer);
      Judge.require(
          leader.isPresent()
              && leader.equals(first.list.leader().map(Member::peer))
              && leader.equals(observer.leader.map(Member::peer)),
          "%s follows %s",
          node,
          leader);
      for (long key = 0; key < 8; key++) {
        Optional<List<Peer>> holders = holders(observer, key << 61);
        Judge.require(holders.equals(holders(first, key << 61)), "%s has another ring", node);
      }
    }
  }

  private static Optional<List<Peer>> holders(Observer observer, long key) {
    return observer.ring.lookupLocally(new Key(key), DhtRouter.MAX_NODES).map(Lookup::nodes);
  }

  private static Map<Peer, Map<String, String>> tagsOf(Stream<Member> members) {
    return members.collect(Collectors.toMap(Member::peer, Member::tags));
  }
}
